"""Compiled output beside FFCx's own kernels."""

import basix.ufl
import pytest
import ufl

import harness

import awkward
import variety

FORMS = awkward.FORMS | variety.FORMS


@pytest.mark.parametrize("name", FORMS)
def test_every_kind_of_form_agrees_with_ffcx(name):
    form, options = FORMS[name](), variety.OPTIONS.get(name, {})
    code = harness.ffcx_code(form, **options)
    tolerance = 1e-4 if options.get("scalar_type") == "float32" else 1e-11
    assert harness.largest_difference(form, code, harness.optimize(code, "--strict")[0]) <= tolerance


@pytest.mark.parametrize("compiler", ["gcc", "clang"])
@pytest.mark.parametrize("target", ["avx512", "avx2", "portable", "scalar"])
@pytest.mark.parametrize("case", ["helmholtz_q3_nf2", "elasticity_q2_nf1"])
def test_each_target_compiles_cleanly_and_agrees(case, target, compiler):
    form = harness.paper_form(case)
    code = harness.ffcx_code(form)
    output, _ = harness.optimize(code, "--strict", "--target", target)
    assert harness.largest_difference(form, code, output, "-O2 -std=c17 -Wall -Werror", compiler) <= 1e-11


@pytest.mark.parametrize("mode", ["licm", "quadrature", "tensor", "paper", "fast"])
def test_gcc_keeps_the_calls_to_helpers(mode):
    form = harness.paper_form("helmholtz_q1_nf0")
    code = harness.ffcx_code(form)
    assert harness.largest_difference(form, code, harness.optimize(code, "--strict", "--mode", mode)[0]) <= 1e-11


def test_a_vanishing_tensor_agrees_within_its_noise_and_no_further():
    domain = awkward.mesh("tetrahedron")
    space = ufl.FunctionSpace(domain, basix.ufl.element("RT", "tetrahedron", 1))
    form = ufl.curl(ufl.TestFunction(space))[2] * ufl.div(ufl.TrialFunction(space)) * ufl.ds
    code = harness.ffcx_code(form, scalar_type="float32")
    assert harness.largest_difference(form, code, harness.optimize(code, "--strict")[0]) == 0
    wrong = code.replace("// Quadrature rules", "A[0] += 1e-5f;", 1)
    assert harness.largest_difference(form, code, wrong) > 1


def test_fast_passes_over_a_plan_that_does_not_fit_the_stack():
    mesh = ufl.Mesh(basix.ufl.element("P", "tetrahedron", 1, shape=(3,)))
    space = ufl.FunctionSpace(mesh, basix.ufl.element("P", "tetrahedron", 8))
    u, v, f = ufl.TrialFunction(space), ufl.TestFunction(space), ufl.Coefficient(space)
    code = harness.ffcx_code(f * ufl.inner(ufl.grad(u), ufl.grad(v)) * ufl.dx(degree=16))
    _, [audit] = harness.optimize(code, "--target", "avx2")
    assert audit["status"] == "optimized", audit["reason"]


def monomials(case):
    return harness.optimize(harness.ffcx_code(harness.paper_form(case)), "--mode", "paper", "--strict")[1][0][
        "monomials"
    ]


@pytest.mark.parametrize(("case", "count"), [("mass_q3_nf0", 1), ("helmholtz_q3_nf0", 2), ("elasticity_q3_nf0", 1)])
def test_forms_with_no_coefficient_are_wholly_pre_evaluated(case, count):
    assert [monomial["pre_evaluated"] for monomial in monomials(case)] == [True] * count


@pytest.mark.parametrize(
    ("case", "reason"), [("mass_q4_nf2", "the limit is 256 KiB"), ("helmholtz_q4_nf3", "θ is positive")]
)
def test_large_forms_are_not_pre_evaluated(case, reason):
    assert {(monomial["pre_evaluated"], reason in monomial["reason"]) for monomial in monomials(case)} == {
        (False, True)
    }


def test_tensor_mode_refuses_past_its_limit():
    _, [audit] = harness.optimize(harness.ffcx_code(harness.paper_form("helmholtz_q3_nf3")), "--mode", "tensor")
    assert audit["status"] == "unchanged" and "past the limit of 8192 KiB" in audit["reason"]


def test_verify_shows_what_table_clamping_does(tmp_path):
    form = harness.paper_form("helmholtz_q3_nf1")
    (tmp_path / "a.c").write_text(harness.ffcx_code(form))
    (tmp_path / "b.c").write_text(harness.ffcx_code(form, table_rtol=1e-14, table_atol=1e-14))
    loose, tight = (
        harness.cortado("verify", tmp_path / "a.c", tmp_path / "b.c", "--tolerance", t) for t in ("1e-7", "1e-11")
    )
    assert (loose.returncode, tight.returncode) == (0, 1) and "not a proof" in loose.stdout
