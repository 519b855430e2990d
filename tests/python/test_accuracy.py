"""Ordinary inputs that expansion destroys. The reference is FFCx's kernel in long double."""

import re

import numpy as np
import pytest
import ufl
from ufl import Coefficient, TestFunction, dx, grad, inner

import harness

import awkward


def optimized(code, *flags):
    """A kernel that was copied through would be as accurate as itself."""
    output, audits = harness.optimize(code, "--strict", *flags)
    assert [audit["status"] for audit in audits] == ["optimized"] and output != code
    return output


def action(degree):
    V = awkward.space(awkward.mesh("tetrahedron"), "P", degree)
    return inner(grad(Coefficient(V)), grad(TestFunction(V))) * dx


def energy(degree):
    f = Coefficient(awkward.space(awkward.mesh("tetrahedron"), "P", degree))
    return inner(grad(f), grad(f)) * dx


def advection(degree):
    V = awkward.space(awkward.mesh("tetrahedron"), "P", degree)
    return inner(grad(Coefficient(V)), grad(ufl.TrialFunction(V))) * TestFunction(V) * dx


def far(arguments):
    arguments.x += 1e6


def sliver(arguments):
    rotation = np.linalg.qr(np.random.default_rng(1).normal(size=(3, 3)))[0]
    arguments.x = arguments.x * [1, 1, 1e-6] @ rotation


def tiny(arguments):
    arguments.x *= 1e-9


def large_mean(arguments):
    arguments.w = 1e5 + 100 * arguments.w


def nearly_equal(arguments):
    arguments.w[6:12] = arguments.w[:6] + 1e-5 * (arguments.w[6:12] - 1)


FORMS = {
    case: lambda case=case: harness.paper_form(case)
    for case in [
        "helmholtz_q1_nf1",
        "helmholtz_q3_nf2",
        "elasticity_q2_nf0",
        "elasticity_q3_nf1",
        "hyperelasticity_q1_nf0",
    ]
}
FORMS |= {
    f"{build.__name__}_{degree}": lambda b=build, d=degree: b(d)
    for build in (action, energy, advection)
    for degree in (1, 2, 3)
}
FORMS["error_functional"] = awkward.error_functional


@pytest.mark.parametrize("mode", ["fast", "paper", "tensor"])
@pytest.mark.parametrize("name", FORMS)
def test_the_output_is_as_accurate_as_the_input(name, mode):
    form = FORMS[name]()
    code = harness.ffcx_code(form)
    precise = re.sub(r"\bdouble\b", "long double", code[: code.index("\nufcx_integral")]).replace(
        "<math.h>", "<tgmath.h>"
    )
    texts = (precise, code, optimized(code, "--mode", mode, "--target", "avx2"))
    reference, before, after = (
        getattr(harness.build(text, harness.PLAIN), harness.KERNEL.findall(code)[0]) for text in texts
    )
    for hardship in (far, sliver, tiny, large_mean, nearly_equal):
        errors = []
        for seed in range(8):
            arguments = harness.Arguments.suiting(form, seed)
            hardship(arguments)
            exact = arguments.call(reference, np.longdouble)
            errors.append([harness.difference(arguments.call(kernel), exact) for kernel in (before, after)])
        own, ours = np.max(errors, axis=0)
        assert ours <= 10 * own + 1e-13, hardship.__name__


@pytest.mark.parametrize(
    "build", [awkward.guarded_quotient, awkward.neo_hookean_residual, awkward.mooney_rivlin_tangent]
)
def test_the_output_is_finite_where_the_input_is(build):
    form = build()
    code, arguments = harness.ffcx_code(form), harness.Arguments.suiting(form)
    arguments.w[:] = 0
    for text in (code, optimized(code)):
        assert np.isfinite(
            arguments.call(getattr(harness.build(text, harness.PLAIN), harness.KERNEL.findall(code)[0]))
        ).all()
