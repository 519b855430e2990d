"""Forms on the states that hurt, for every target and compiler. They share one file, so that this stays quick."""

from functools import cache

import numpy as np
import pytest

import harness

import edge_forms
from states import Trial

FLAGS = {"plain": "-O2 -std=gnu17", "fast_math": "-O3 -march=native -ffast-math"}


@cache
def trials():
    return {name: Trial(case) for name, case in edge_forms.CASES.items()}


@cache
def source():
    return harness.INCLUDES + "".join(harness.kernel_text(trial.code, trial.name) for trial in trials().values())


@cache
def output(target):
    code, _ = harness.optimize(source(), "--strict", "--target", target)
    if target != "avx512":
        return code
    # With its attribute and its guard lowered, the variant runs on any processor with AVX2.
    assert 'target("avx512f' in code and '__builtin_cpu_supports("avx512f")' in code
    return code.replace("avx512f", "avx2")


@cache
def input_library():
    return harness.build(source(), FLAGS["plain"])


@cache
def output_library(target, compiler, flags):
    return harness.build(output(target), FLAGS[flags], compiler)


@pytest.mark.parametrize("name", edge_forms.CASES)
def test_the_input_has_numbers_to_keep(name):
    trial = trials()[name]
    tensors = trial.tensors(getattr(input_library(), trial.name), trial.cells["hurt"])
    assert (np.isfinite(tensors).all(axis=1) & tensors.any(axis=1)).mean() >= 0.5


@pytest.mark.parametrize("flags", FLAGS)
@pytest.mark.parametrize("compiler", ["gcc", "clang"])
@pytest.mark.parametrize("target", ["avx512", "avx2", "portable", "scalar"])
@pytest.mark.parametrize("name", edge_forms.CASES)
def test_the_output_gives_the_inputs_numbers(name, target, compiler, flags):
    trial, libraries = trials()[name], (input_library(), output_library(target, compiler, flags))
    assert trial.wrong(*(getattr(library, trial.name) for library in libraries)) == []
