"""Many points and many facets, from FFCx to a compiled kernel."""

import basix.ufl
import numpy as np
import pytest
import ufl

import harness
import scaling

import applications


def jump_matrix(degree):
    mesh = ufl.Mesh(basix.ufl.element("P", "tetrahedron", 1, shape=(3,)))
    space = ufl.FunctionSpace(mesh, basix.ufl.element("DG", "tetrahedron", degree))
    return ufl.jump(ufl.TrialFunction(space)) * ufl.jump(ufl.TestFunction(space)) * ufl.dS


def statements(code):
    return code.count(";")


def test_a_nonlinear_tangent_is_proved_at_the_estimated_degree():
    code = harness.ffcx_code(applications.overintegrated_neo_hookean())
    _, [audit] = harness.optimize(code, "--strict", "--target", "avx2")
    assert audit["flops"]["after"] < audit["flops"]["before"] / 2


@pytest.mark.parametrize("build", [applications.rusanov_jacobian, applications.rusanov_jacobian_hexahedron])
def test_a_hundred_blocks_take_about_the_inputs_statements_and_agree(build):
    form = build()
    code = harness.ffcx_code(form)
    output, _ = harness.optimize(code, "--strict", "--target", "avx2")
    assert statements(output) < 2 * 2 * statements(code), "each of the two variants has at most twice as many"
    assert output.count("] += ") < 100, "blocks of one shape share the helper that writes them out"

    [name] = harness.KERNEL.findall(code)
    kernels = [getattr(harness.build(text, harness.PLAIN), name) for text in (code, output)]
    arguments = harness.Arguments.suiting(form)
    # Enough energy for a positive pressure.
    arguments.w[4::5] *= 10
    for arguments.entities, arguments.permutations in harness.selections(code, name):
        expected, tensor = (arguments.call(kernel) for kernel in kernels)
        assert np.isfinite(expected).all() and harness.difference(tensor, expected) < 1e-12


def test_no_large_table_is_made_for_each_pair_of_facets_unless_it_is_asked_for():
    code = harness.ffcx_code(jump_matrix(2))
    output, [audit] = harness.optimize(code, "--strict")
    assert len(output) < 10 * len(code)
    assert "limit is 256 KiB" in audit["monomials"][0]["reason"]
    assert len(harness.optimize(code, "--strict", "--memory-limit", "1MiB")[0]) > 10 * len(code)


def test_the_output_grows_with_the_facets_and_not_with_their_combinations():
    codes = scaling.facets(applications.interior_penalty_hexahedron())
    few, many = (len(harness.optimize(code, "--strict", "--target", "avx2")[0]) for code in codes)
    assert many / few < 1.1 * len(codes[1]) / len(codes[0])


def test_blocks_share_their_helpers_in_a_kernel_that_runs_in_parts():
    mesh = ufl.Mesh(basix.ufl.element("P", "tetrahedron", 1, shape=(3,)))
    space = ufl.FunctionSpace(mesh, basix.ufl.element("DG", "tetrahedron", 3, shape=(5,)))
    u, v, f = ufl.TrialFunction(space), ufl.TestFunction(space), ufl.Coefficient(space)
    flux = ufl.dot(ufl.outer(ufl.avg(f), f("+")), ufl.avg(u)) + abs(f[0]("+")) * ufl.jump(u)
    code = harness.ffcx_code(ufl.inner(flux, ufl.jump(v)) * ufl.dS(degree=6))
    output, _ = harness.optimize(code, "--strict", "--target", "avx2")
    assert output.count("double b_0[") > 2, "it runs in parts"
    assert output.count("] += ") < 200
