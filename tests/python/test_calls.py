"""Calls, comparisons and selects on whole vectors, entry by entry against the C library."""

import ctypes
import subprocess
from functools import cache

import numpy as np
import pytest

import harness

SPECIAL = [0.0, -0.0, 1.0, -1.0, 2.0, -3.0, 0.5, np.pi, 1e-3, -1e-3, 30.0, 1e-30, 1e30, np.inf, np.nan]
ENTRIES = len(SPECIAL) ** 2
ONE_OPERAND = "exp log sin cos exp2 expm1 log2 log10 log1p tan atan sinh cosh tanh asinh atanh cbrt erf erfc".split()

# X and Y are the operands, and F ends the name of a function or a literal in the kernel's precision.
EXACT = [
    "sqrtF(X)",
    "fabsF(X)",
    "1 / fabsF(X)",
    "powF(X, 2)",
    "fmaxF(X, Y)",
    "fminF(X, Y)",
    *(f"X {operator} Y ? X : 7" for operator in ("<", "<=", ">", ">=", "==", "!=")),
    "X > 0 && Y < 1 ? X : Y",
    "!(X > 0) || Y < 1 ? X : Y",
    # These calls lead to an edge, and so stay the C library's own.
    "sinF(X) > Y ? 1 : X",
    "floorF(powF(X, 3))",
]
LOOSE = [
    *(f"{name}F(X)" for name in ONE_OPERAND),
    "hypotF(X, Y)",
    "powF(X, Y)",
    *(f"powF(X, {exponent}F)" for exponent in (3.0, 7.0, 8.0, -1.0, -2.0, -7.0, 0.5, -0.5, 2.5, -1.5, 1.3, 9.0)),
    "powF(X, 1.25F) + powF(X, 3.25F)",
    "powF(X, -0.6666666666666666F) + powF(X, -1.6666666666666665F)",
]
EXPRESSIONS = EXACT + LOOSE
FLAGS = {"plain": "-O2 -std=c17 -Wall -Werror -Wno-psabi", "fast_math": "-O3 -march=native -ffast-math -Wno-psabi"}


@cache
def source(scalar):
    def kernel(number, expression):
        value = expression.replace("F", "f" * (scalar == "float"))
        body = f"for (int i = 0; i < {ENTRIES}; ++i) {{ {scalar} X = x[i], Y = y[i]; A[i] += {value}; }}"
        return f"void k{number}({scalar} *A, const {scalar} *x, const {scalar} *y) {{ {body} }}\n"

    return "#include <math.h>\n" + "".join(kernel(*numbered) for numbered in enumerate(EXPRESSIONS))


@cache
def output(scalar, target):
    code, audits = harness.optimize(source(scalar), "--strict", "--target", target)
    assert {audit["care"] for audit in audits} == {"ordinary"}
    return code.replace("avx512f", "avx2")


def results(library, scalar):
    dtype = np.float32 if scalar == "float" else np.float64
    x, y = (np.array(grid, dtype).ravel() for grid in np.meshgrid(SPECIAL, SPECIAL))
    tensors = np.zeros((len(EXPRESSIONS), ENTRIES), dtype)
    for number, tensor in enumerate(tensors):
        getattr(library, f"k{number}")(*(ctypes.c_void_p(array.ctypes.data) for array in (tensor, x, y)))
    return tensors


def assert_agrees(library, scalar):
    expected = results(harness.build(source(scalar), "-O1 -std=c17"), scalar)
    limits = np.finfo(expected.dtype)
    for expression, ours, theirs in zip(EXPRESSIONS, results(library, scalar), expected, strict=True):
        # Nine units in the last place, and for a shared power what its exponent's last place does at 1e30.
        units = 0 if expression in EXACT else 80 if "-1.66" in expression else 9
        np.testing.assert_allclose(ours, theirs, units * limits.eps, units * limits.tiny, err_msg=expression)


@pytest.mark.parametrize(
    ("target", "compiler", "flags"),
    [
        ("avx512", "gcc", "fast_math"),
        ("avx2", "gcc", "plain"),
        ("avx2", "clang", "fast_math"),
        ("portable", "clang", "plain"),
    ],
)
@pytest.mark.parametrize("scalar", ["double", "float"])
def test_each_lane_gets_the_librarys_number(scalar, target, compiler, flags):
    assert_agrees(harness.build(output(scalar, target), FLAGS[flags], compiler), scalar)


def imports(code, *flags):
    command = ["gcc", "-O2", *flags, "-S", "-o", "-", "-"]
    return subprocess.run(command, input=code, text=True, capture_output=True, check=True).stdout


@pytest.mark.parametrize("language", ["-xc", "-xc++"])
def test_the_vector_library_is_called_unless_it_is_declined(language):
    body = "for (int i = 0; i < 8; ++i) A[i] += sin(x[i]);"
    code, _ = harness.optimize(f"#include <math.h>\nvoid k(double *A, const double *x) {{ {body} }}\n")
    assert "_ZGVdN4v_sin@" in imports(code, "-fPIC", language)
    assert "_ZGV" not in imports(code, "-DCORTADO_SCALAR_CALLS", language)


def test_powers_of_one_base_share_a_call():
    body = "for (int i = 0; i < 4; ++i) A[i] += pow(x[i], 1.25) + pow(x[i], 2.25) + pow(x[i], 3) * pow(x[i], -0.5);"
    code, _ = harness.optimize(
        f"#include <math.h>\nvoid k(double *A, const double *x) {{ {body} }}\n", "--target", "avx2"
    )
    assembly = imports(code, "-xc")
    assert assembly.count("_ZGVdN4vv_pow") == 1 and "call\tpow" not in assembly
