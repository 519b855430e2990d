"""Residuals through the modes of their tables, and their scalars accumulated in reverse."""

import pytest
import ufl
from ufl import Coefficient, TestFunction, dx, grad, inner

import harness
import yardstick

import everyday_forms
import variety
from awkward import mesh, space


def everyday(case):
    return lambda: everyday_forms.build(case, yardstick.lagrange)


def nonlinear_diffusion():
    """Its gradient stands inside a divisor and a call, and it has many more points than modes."""
    V = space(mesh("triangle"), "P", 3)
    u = Coefficient(V)
    slope = inner(grad(u), grad(u))
    return ufl.ln(2 + slope) / (1 + slope) * inner(grad(u), grad(TestFunction(V))) * dx(degree=12)


def curl_curl_action():
    V = space(mesh("tetrahedron"), "N1curl", 2)
    return inner(ufl.curl(Coefficient(V)), ufl.curl(TestFunction(V))) * dx(degree=6)


def optimized(form):
    code = harness.ffcx_code(form)
    output, [audit] = harness.optimize(code, "--strict", "--target", "avx2")
    assert audit["care"] == "ordinary", audit["withdrawn_plans"]
    assert harness.largest_difference(form, code, output) <= 1e-12
    return {step["operator"]: step["flops"] for step in audit["rewrites"]}, audit["flops"]


@pytest.mark.parametrize(
    "build",
    # The rule of the second has a negative weight.
    [
        everyday("elasticaction_tet_2"),
        everyday("elasticaction_tet_4"),
        variety.navier_stokes_residual,
        curl_curl_action,
    ],
)
def test_linear_terms_need_no_points(build):
    steps, _ = optimized(build())
    assert "summation over modes" in steps


def test_the_cost_of_a_linear_action_does_not_grow_with_its_points():
    integrand = everyday("elasticaction_tet_3")().integrals()[0].integrand()
    few, many = (optimized(integrand * dx(degree=degree))[1] for degree in (6, 12))
    assert many["before"] > 4 * few["before"] and many["after"] == few["after"]


def test_nonlinear_terms_reach_their_points_through_modes():
    steps, _ = optimized(nonlinear_diffusion())
    assert "contraction through modes" in steps and "summation over modes" not in steps
    assert steps["contraction through modes"] < steps["expansion"]


def test_a_stress_is_computed_once_for_all_directions():
    steps, _ = optimized(everyday("neohooke_tet_1")())
    assert steps["reverse accumulation"] < 0.8 * steps["shared reciprocals"]
