"""The kernels of corpus/engineers and corpus/complex: optimized, proved, compiled and compared."""

import ctypes
import re
import subprocess

import numpy as np
import pytest

import harness

FILES = sorted(path for name in ("engineers", "complex") for path in (harness.ROOT / "corpus" / name).glob("*.c"))
KERNEL = re.compile(r"^(void|int|double|enum \w+) (\w+)\(([^)]*)\)", re.M)
TYPES = {"double": "f8", "float": "f4", "scalar": "c16", "double complex": "c16", "float complex": "c8"}
INTEGERS = {"start": 1, "end": 4}
TRIALS = 40


class ComplexValue(ctypes.Structure):
    _fields_ = (("re", ctypes.c_double), ("im", ctypes.c_double))


def data(parameter, rng, trial):
    """Every fourth trial has only real data, which sit on branch cuts."""
    words = re.findall(r"\w+", re.sub(r"const|_*restrict_*|\[.*", "", parameter))
    ty, name = " ".join(words[:-1]), words[-1]
    if ty in ("int", "bool"):
        return np.full(2, INTEGERS.get(name, trial % 2), np.intc)
    values = rng.uniform(-1, 1, 64).astype(TYPES[ty])
    if np.iscomplexobj(values):
        values.imag = rng.uniform(-1, 1, 64) * (trial % 4 != 0)
    return values


def passed(parameter, array):
    if "*" in parameter or "[" in parameter:
        return ctypes.c_void_p(array.ctypes.data)
    if np.iscomplexobj(array):
        return ComplexValue(array[0].real, array[0].imag)
    return np.ctypeslib.as_ctypes_type(array.dtype)(array[0])


def results(library, kernel, trial):
    returned, name, parameters = kernel
    rng, parameters = np.random.default_rng(trial), parameters.split(",")
    arrays = [data(parameter, rng, trial) for parameter in parameters]
    function = getattr(library, name)
    function.restype = {"void": None, "double": ctypes.c_double}.get(returned, ctypes.c_int)
    return [*arrays, np.array([function(*map(passed, parameters, arrays)) or 0])]


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_each_kernel_is_optimized_proved_and_agrees(path, tmp_path):
    source, output = path.read_text(), tmp_path / "out.c"
    optimized = harness.cortado("optimize", path, "-o", output, "--strict")
    assert optimized.returncode == 0, optimized.stderr
    assert harness.cortado("verify", tmp_path).returncode == 0

    before = harness.build(source, "-O0 -w")
    strictly = f"{harness.PLAIN} -Werror=implicit-function-declaration"
    for compiler in ("gcc", "clang"):
        after = harness.build(output.read_text(), strictly, compiler)
        for kernel in KERNEL.findall(source):
            assert kernel[1] in optimized.stdout
            for trial in range(TRIALS):
                for expected, found in zip(results(before, kernel, trial), results(after, kernel, trial), strict=True):
                    tolerance = 1e-4 if expected.real.dtype == np.float32 else 1e-12
                    scale = tolerance * abs(expected).max()
                    np.testing.assert_allclose(found, expected, rtol=0, atol=scale, err_msg=f"{kernel[1]} {trial}")


@pytest.mark.parametrize("compiler", ["g++", "clang++"])
@pytest.mark.parametrize("name", ["engineers/branches", "engineers/two_outputs", "ffcx/elasticity_q2_nf1"])
def test_the_output_of_cpp_is_cpp(name, compiler):
    source = (harness.ROOT / "corpus" / f"{name}.c").read_text().replace("restrict", "__restrict")
    output, _ = harness.optimize(re.sub(r"^(void|int) ", r'extern "C" \1 ', source, flags=re.M), "--strict")
    subprocess.run([compiler, "-fsyntax-only", "-x", "c++", "-"], input=output, text=True, check=True)


@pytest.mark.parametrize("compiler", ["g++", "clang++"])
def test_complex_calls_and_unusual_integers_stay_cpp(compiler):
    source = """#include <complex.h>
#include <math.h>
static const double T[2][2] = {{1, 2}, {3, 5}};
enum Side { LEFT, RIGHT };
void k(double _Complex *A, const double _Complex *w, const enum Side *side, const long long *facet) {
  for (int i = 0; i < 2; ++i) A[i] += csqrt(w[0]) * T[side[0]][i] * T[facet[0]][i];
}
"""
    output, _ = harness.optimize(source, "--strict")
    subprocess.run([compiler, "-fsyntax-only", "-x", "c++", "-"], input=output, text=True, check=True)
