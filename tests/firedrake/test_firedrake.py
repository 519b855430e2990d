"""cortado under Firedrake: `make test-firedrake`."""

import json
import math
from pathlib import Path

import pytest

from programs import binary_that_can_be_killed, check_cache, kernels, path_with_release, python

SOLVES = Path(__file__).with_name("firedrake_solves.py")
SETUP = """
import cortado
from firedrake import *
from firedrake.assemble import get_assembler
mesh = UnitSquareMesh(2, 2)
load = TestFunction(FunctionSpace(mesh, "CG", 2)) * dx

def is_optimized(**options):
    assembler = get_assembler(load, form_compiler_parameters=options)
    with assembler.assemble().dat.vec_ro as vector:
        assert abs(vector.sum() - 1) < 1e-14
    [parloop] = assembler.parloops(assembler.allocate())
    return "CORTADO_PORTABLE" in str(parloop.global_kernel.local_kernel.code)
"""
EXTRUDED_FACETS = {f"exterior_facet_{side}" for side in ("top", "bottom", "vert")} | {
    f"interior_facet_{side}" for side in ("horiz", "vert")
}


@pytest.fixture(autouse=True)
def caches(tmp_path, monkeypatch):
    monkeypatch.setenv("CORTADO_CACHE", str(tmp_path / "cortado"))
    monkeypatch.setenv("FIREDRAKE_CACHE_DIR", str(tmp_path / "firedrake"))


def program(text, **keywords):
    return python("-c", SETUP + text, **keywords)


def compare_with_stock(solve):
    """Return the results and the report of `solve`, which must be the same with cortado on one rank and two."""
    for ranks in (2, 1):
        # A partition renumbers vertices and so moves quadrature points: each number of ranks has its own results.
        stock = json.loads(python(SOLVES, solve, ranks=ranks).stdout)
        assert min(stock) > 1e-6
        result = python("-m", "cortado", "run", "--report", SOLVES, solve, ranks=ranks)
        assert json.loads(result.stdout) == pytest.approx(stock, rel=1e-9)
        assert "UnchangedKernelWarning" not in result.stderr
        assert result.stderr.count("cortado optimized") == 1
    check_cache()
    return stock, result.stderr


def optimized(key):
    return {kernel["form"][key] for kernel in kernels()}


def test_a_convergence_study():
    errors, _ = compare_with_stock("convergence")
    assert math.log2(errors[1] / errors[2]) == pytest.approx(3, abs=0.05)
    assert optimized("rank") == {0, 1, 2}


@pytest.mark.parametrize(
    ("solve", "integral_types"),
    [
        ("nonlinear", {"cell"}),
        ("facets", {"cell", "exterior_facet", "interior_facet"}),
        ("mixed", {"cell"}),
        ("extruded", {"cell", *EXTRUDED_FACETS}),
    ],
)
def test_every_kernel_of_a_solve_is_optimized(solve, integral_types):
    _, report = compare_with_stock(solve)
    assert "unchanged" not in report
    assert optimized("integral_type") == integral_types
    assert optimized("rank") == {0, 1, 2}


def test_a_matrix_free_operator_and_its_diagonal_are_optimized():
    _, report = compare_with_stock("matrix_free")
    assert "unchanged" not in report
    # The residual and the action are vectors. The diagonal is of a matrix.
    ranks = [kernel["form"]["rank"] for kernel in kernels()]
    assert (ranks.count(1), ranks.count(2)) == (2, 1)


def test_a_real_coefficient_has_two_sides():
    steps = """
cortado.enable()
two = Function(FunctionSpace(mesh, "R", 0)).assign(2)
one = Function(FunctionSpace(mesh, "DG", 1)).assign(1)
assert abs(assemble(two("-") * one("+") * dS) - 2 * (2 + 2 * 2**0.5)) < 1e-13
cortado.report()
"""
    assert "1 call by the mesh loop" in program(steps).stdout


def test_slate_keeps_its_kernels():
    _, report = compare_with_stock("slate")
    assert "Slate builds its own kernels" in report


def test_a_patch_preconditioner_works_around_an_optimized_operator():
    compare_with_stock("patch")
    assert optimized("rank") == {0, 1}


def test_enable_and_disable_reach_a_form_that_was_assembled_before():
    steps = """
assert not is_optimized()
cortado.enable(mode="licm")
assert is_optimized()
cortado.enable()
assert is_optimized()
cortado.disable()
assert not is_optimized()
assert is_optimized(**cortado.options(mode="paper"))
"""
    program(steps)
    assert sorted(kernel["mode"] for kernel in kernels()) == ["fast", "licm", "paper"]


def test_petsc_can_still_log():
    result = python("-c", SETUP + "cortado.enable()\nassert is_optimized()", "-log_view")
    assert "ParLoopExecute" in result.stdout


def test_a_failed_run_warns_once_and_only_success_is_kept(tmp_path):
    binary = binary_that_can_be_killed(tmp_path)
    steps = "cortado.enable()\nassert is_optimized() == is_optimized() == {}"
    failed = program(steps.format(False), ranks=2, CORTADO_BINARY=binary, KILLED=1)
    assert failed.stderr.count("UnchangedKernelWarning") == 1
    assert "Warning" not in program(steps.format(True), ranks=2, CORTADO_BINARY=binary).stderr
    assert "Warning" not in program(steps.format(True), CORTADO_BINARY=binary, KILLED=1).stderr


def test_an_unknown_release_gets_one_warning_and_its_own_kernels(tmp_path):
    path = path_with_release(tmp_path, "firedrake", "2027.4.0")
    for steps in ("cortado.enable()\nassert not is_optimized()", "assert not is_optimized(**cortado.options())"):
        result = program(steps, ranks=2, PYTHONPATH=path)
        assert result.stderr.count("cortado works with Firedrake 2026.10, and this is Firedrake 2027.4.0") == 1
