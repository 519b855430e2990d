"""Sum factorization, found from the values of FFCx's ordinary tables."""

import basix.ufl
import numpy as np
import pytest
import ufl
from ufl import Coefficient, TestFunction, div, dx, grad, inner

import harness
import yardstick

import everyday_forms
from awkward import arguments, mesh, space


def nonlinear_on_curved_cells():
    V = space(mesh("quadrilateral", 2), "P", 5)
    u = Coefficient(V)
    return ufl.exp(u) / (2 + u * u) * inner(grad(u), grad(TestFunction(V))) * dx(degree=13)


def stokes_residual():
    domain = mesh("hexahedron")
    parts = [basix.ufl.element("P", "hexahedron", 3, shape=(3,)), basix.ufl.element("P", "hexahedron", 2)]
    W = ufl.FunctionSpace(domain, basix.ufl.mixed_element(parts))
    (u, p), (v, q) = ufl.split(Coefficient(W)), ufl.TestFunctions(W)
    return (inner(grad(u), grad(v)) - p * div(v) + q * div(u)) * dx(degree=6)


def rectangular_matrix():
    domain = mesh("hexahedron")
    u, v = ufl.TrialFunction(space(domain, "P", 3)), TestFunction(space(domain, "DQ", 2))
    return u.dx(0) * v * dx(degree=6)


def energy():
    u = Coefficient(space(mesh("hexahedron"), "P", 3))
    return inner(grad(u), grad(u)) * dx(degree=6)


def threshold():
    """The field on the edge keeps its dense sum, and the rest is factorized."""
    V = space(mesh("hexahedron"), "P", 3)
    u, f = Coefficient(V), Coefficient(V)
    return ufl.conditional(f > 1, 2, 1) * inner(grad(u), grad(TestFunction(V))) * dx(degree=6)


def minimal_surface():
    """The root of a sum of squares is no edge, so the gradient in it is factorized."""
    V = space(mesh("hexahedron"), "P", 3)
    u = Coefficient(V)
    return inner(grad(u), grad(TestFunction(V))) / ufl.sqrt(1 + inner(grad(u), grad(u))) * dx(degree=6)


def prisms():
    V = space(mesh("prism"), "P", 4)
    return Coefficient(V) * TestFunction(V) * dx(degree=8)


def prism_gradients():
    """Some columns of its tables are all zeros."""
    V = space(mesh("prism"), "P", 2)
    return inner(grad(Coefficient(V)), grad(TestFunction(V))) * dx(degree=6)


def vector_laplacian():
    u, v = arguments(space(mesh("hexahedron"), "P", 3, (2,)))
    return inner(grad(u), grad(v)) * dx(degree=6)


def everyday(case):
    return everyday_forms.build(case, yardstick.lagrange)


def factorized(code, *flags):
    output, [audit] = harness.optimize(code, "--strict", *flags)
    assert "factorized" in {monomial["treatment"] for monomial in audit["monomials"]}, audit["timings"]
    return output, audit


@pytest.mark.parametrize(
    "build",
    [
        nonlinear_on_curved_cells,
        stokes_residual,
        rectangular_matrix,
        energy,
        threshold,
        minimal_surface,
        prisms,
        prism_gradients,
        vector_laplacian,
    ],
)
def test_it_agrees_with_ffcx(build):
    form = build()
    code = harness.ffcx_code(form)
    assert harness.largest_difference(form, code, factorized(code, "--target", "avx2")[0]) <= 1e-11


@pytest.mark.parametrize("target", ["avx512", "portable", "scalar"])
@pytest.mark.parametrize("case", ["diffusionaction_hex_3", "diffusion_hex_2"])
def test_each_target_compiles_cleanly_and_agrees(case, target):
    form = everyday(case)
    code = harness.ffcx_code(form)
    output = factorized(code, "--target", target)[0].replace("avx512f", "avx2")
    assert harness.largest_difference(form, code, output, "-O2 -std=c17 -Wall -Werror -Wno-psabi", "clang") <= 1e-11


def test_single_precision():
    form = everyday("diffusionaction_hex_4")
    code = harness.ffcx_code(form, scalar_type="float32")
    assert harness.largest_difference(form, code, factorized(code)[0]) <= 1e-4


def mass_matrix(degree):
    u, v = arguments(space(mesh("hexahedron"), "P", degree))
    return u * v * dx(degree=2 * degree)


@pytest.mark.parametrize(
    ("build", "power"),
    [(lambda degree: everyday(f"diffusionaction_hex_{degree}"), 4), (mass_matrix, 7)],
    ids=["4", "7"],
)
def test_operations_grow_by_the_lower_power(build, power):
    degrees = np.arange(2, 7)
    codes = [harness.ffcx_code(build(int(degree))) for degree in degrees]
    counts = [factorized(code, "--target", "portable")[1]["flops"]["after"] for code in codes]
    slopes = np.diff(np.log(counts)) / np.diff(np.log(degrees + 1))
    assert power - 1 < slopes.min() and slopes.max() <= power, counts


@pytest.mark.parametrize("is_factorized", [False, True])
def test_a_high_degree_gives_a_small_file(is_factorized):
    element = yardstick.factorized_lagrange if is_factorized else yardstick.lagrange
    form = everyday_forms.build("diffusionaction_hex_6", element)
    code = harness.ffcx_code(form, sum_factorization=is_factorized)
    output, _ = factorized(code)
    assert len(output) < 300_000
    assert output.count("= a_1[") < 100, "the coefficient is gathered by a loop"
    assert harness.largest_difference(form, code, output) <= 1e-11


def test_a_kernel_of_too_many_steps_spares_the_rest_of_its_file():
    loops = "for (int i = 0; i < 2000; ++i) for (int j = 0; j < 2000; ++j) for (int q = 0; q < 2000; ++q)"
    code = f"void large(double *A, const double *w) {{ {loops} A[2000 * i + j] += w[q]; }}\n"
    _, audits = harness.optimize(code + "void small(double *A, const double *w) { A[0] += w[0]; }\n")
    assert [audit["status"] for audit in audits] == ["unchanged", "optimized"]
    assert "steps" in audits[0]["reason"]
