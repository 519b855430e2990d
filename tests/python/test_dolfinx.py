"""cortado under DOLFINx. `make test-dolfinx` runs this file under the older releases too."""

import json
import math
import platform
import shutil
from importlib import metadata
from pathlib import Path

import pytest

from programs import BINARY, binary_that_can_be_killed, check_cache, kernels, path_with_release, python

import cortado

SOLVES = Path(__file__).with_name("dolfinx_solves.py")
SETUP = """
from mpi4py import MPI
import ufl
from dolfinx import fem, mesh
domain = mesh.create_unit_square(MPI.COMM_WORLD, 2, 2)
moment = ufl.SpatialCoordinate(domain)[0] * ufl.dx

def is_optimized(**options):
    form = fem.form(moment, form_compiler_options=options)
    assert abs(MPI.COMM_WORLD.allreduce(fem.assemble_scalar(form)) - 0.5) < 1e-14
    with open(form.module.__file__.partition(".cpython")[0] + ".c") as source:
        return "CORTADO_PORTABLE" in source.read()
"""


def program(text, **keywords):
    return python("-c", "import cortado\n" + SETUP + text, **keywords)


def test_solves_give_the_stock_results_on_one_rank_and_two():
    stock = json.loads(python(SOLVES).stdout)
    assert math.log2(stock["errors"][1] / stock["errors"][2]) == pytest.approx(3, abs=0.05)
    assert min(stock["cube"]) > 0.01
    assert kernels() == []

    # The second run finds every form in DOLFINx's cache.
    for ranks in (2, 1):
        result = python("-m", "cortado", "run", "--report", SOLVES, ranks=ranks)
        for name, values in json.loads(result.stdout).items():
            assert values == pytest.approx(stock[name], rel=1e-8)
        assert result.stderr.count("cortado optimized 8 of 8 kernels") == 1
        assert "cell matrix of stiffness at dolfinx_solves.py:" in result.stderr

    check_cache()
    forms = [kernel["form"] for kernel in kernels()]
    assert {form["host"] for form in forms} == {f"FFCx {metadata.version('fenics-ffcx')}"}
    assert {form["integral_type"] for form in forms} == {"cell", "exterior_facet", "expression"}
    assert {"stiffness", "load"} <= {form["name"] for form in forms}


def test_enable_and_disable_reach_a_form_that_was_compiled_before():
    steps = """
assert not is_optimized()
cortado.enable()
assert is_optimized()
cortado.disable()
assert not is_optimized()
cortado.report()
"""
    assert program(steps).stdout.startswith("cortado optimized 1 of 1 kernels\n")


def test_a_warm_cache_does_not_start_the_binary(tmp_path):
    log = tmp_path / "starts"
    binary = tmp_path / "logging-cortado"
    binary.write_text(f'#!/bin/sh\necho "$1" >> "{log}"\nexec "{BINARY}" "$@"\n')
    binary.chmod(0o755)
    for is_cold in (True, False):
        log.write_text("")
        program("cortado.enable()\nassert is_optimized()", CORTADO_BINARY=binary)
        assert bool(log.read_text()) == is_cold


def test_the_plain_option_is_keyed_on_the_settings_and_the_version(tmp_path):
    upgraded = tmp_path / "upgraded-cortado"
    shutil.copy(BINARY, upgraded)
    with upgraded.open("ab") as file:
        file.write(b"another build")
    steps = f"""
import os
for variables in [{{}}, {{}}, {{"CORTADO_MODE": "licm"}}, {{"CORTADO_BINARY": {str(upgraded)!r}}}]:
    os.environ.update(variables)
    assert is_optimized(language="cortado")
"""
    program(steps)
    assert sorted(kernel["mode"] for kernel in kernels()) == ["fast", "licm", "licm"]


@pytest.mark.skipif(platform.machine() != "x86_64", reason="only x86 has several vector variants")
def test_only_the_variant_that_runs_is_compiled_unless_a_target_is_given():
    steps = """
import re
from cortado import _processor

def variants(features, **options):
    _processor.features = lambda: dict.fromkeys(features.split(), True)
    form = fem.form(moment, form_compiler_options=cortado.options(**options))
    with open(form.module.__file__, "rb") as library:
        return set(re.findall(rb"cortado_[0-9a-f]+_(portable|avx2|avx512)_", library.read()))

# All share one cache, as unlike processors may.
assert variants("SSE2 AVX2 FMA3 AVX512F") == {b"avx512"}
assert variants("SSE2 AVX2 FMA3") == {b"avx2"}
assert variants("SSE2 AVX2") == {b"portable"}
assert variants("SSE2", target="avx2") == {b"avx2", b"portable"}
assert variants("SSE2", target="all") == variants("") == {b"avx512", b"avx2", b"portable"}
"""
    program(steps)


def test_a_failed_run_warns_once_and_the_next_run_tries_again(tmp_path):
    binary = binary_that_can_be_killed(tmp_path)
    steps = "cortado.enable()\nassert is_optimized() == is_optimized() == {}"
    failed = program(steps.format(False), ranks=2, CORTADO_BINARY=binary, KILLED=1)
    assert failed.stderr.count("UnchangedKernelWarning") == 1
    assert "stopped by signal 9" in failed.stderr
    assert "Warning" not in program(steps.format(True), ranks=2, CORTADO_BINARY=binary).stderr
    assert len(kernels()) == 1


def test_a_failed_form_is_tried_again_on_any_communicator(tmp_path):
    binary = binary_that_can_be_killed(tmp_path)
    steps = """
cortado.enable()
if MPI.COMM_WORLD.rank == 1:
    alone = mesh.create_unit_square(MPI.COMM_SELF, 1, 1)
    fem.form(ufl.SpatialCoordinate(alone)[1] * ufl.dx)
"""
    program(steps, ranks=2, CORTADO_BINARY=binary, KILLED=1)
    assert kernels() == []
    program(steps, ranks=2, CORTADO_BINARY=binary)
    assert len(kernels()) == 1


def test_an_unchanged_kernel_is_reported_from_the_cache_too():
    steps = """
import numpy
cortado.enable()
moment = (ufl.SpatialCoordinate(domain)[0] + 1j) ** 1j * ufl.dx
fem.form(moment, dtype=numpy.complex128)
cortado.report()
"""
    for _ in range(2):
        result = program(steps)
        assert result.stderr.count("UnchangedKernelWarning") == 1
        assert "unchanged: cell functional of moment at <string>:" in result.stdout
        assert str(cortado.cache_directory()) in result.stdout


@pytest.mark.parametrize("steps", ["cortado.enable()\noptions = {}", "options = {'language': 'cortado'}"])
def test_an_unknown_release_gets_one_warning_and_its_own_kernels(tmp_path, steps):
    steps += "\nassert not is_optimized(**options) and not is_optimized(**options)\ncortado.report()"
    result = program(steps, ranks=2, PYTHONPATH=path_with_release(tmp_path, "fenics-ffcx", "0.12.0"))
    message = "cortado works with FFCx 0.9, 0.10, 0.11, and this is FFCx 0.12.0"
    assert result.stderr.count(message) == result.stdout.count(message) == 1
