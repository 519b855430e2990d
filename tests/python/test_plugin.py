"""The FFCx back end, alone and under DOLFINx."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import ufl

import harness

import cortado

TOOLS = Path(sys.executable).parent
UFL = """
import basix.ufl, ufl
mesh = ufl.Mesh(basix.ufl.element("P", "triangle", 1, shape=(2,)))
V = ufl.FunctionSpace(mesh, basix.ufl.element("P", "triangle", 2))
a = ufl.inner(ufl.grad(ufl.TrialFunction(V)), ufl.grad(ufl.TestFunction(V))) * ufl.dx
"""


def run(*command, cwd=None):
    paths = {"PYTHONPATH": str(harness.ROOT / "python"), "PATH": f"{TOOLS}:{os.environ['PATH']}"}
    return subprocess.run(command, cwd=cwd, env=os.environ | paths, capture_output=True, text=True, timeout=600)


def audits():
    return [json.loads(path.read_text())["kernels"][0]["audit"] for path in cortado.cache_directory().glob("*/*.json")]


def test_the_ffcx_command_leaves_a_cache_that_verifies(tmp_path):
    (tmp_path / "poisson.py").write_text(UFL)
    assert run("ffcx", "--language", "cortado", "poisson.py", cwd=tmp_path).returncode == 0
    assert "CORTADO_AVX2 static void" in (tmp_path / "poisson.c").read_text()
    assert harness.cortado("verify", cortado.cache_directory()).returncode == 0


def test_the_binary_takes_ufl(tmp_path):
    (tmp_path / "poisson.py").write_text(UFL)
    assert "Σq" in run(harness.BINARY, "explain", "poisson.py", cwd=tmp_path).stdout
    assert run(harness.BINARY, "optimize", "poisson.py", "-o", "out.c", "--strict", cwd=tmp_path).returncode == 0
    assert harness.cortado("verify", tmp_path).returncode == 0


def test_settings_come_from_python_before_the_environment(monkeypatch):
    form = harness.paper_form("mass_q1_nf0")
    monkeypatch.setenv("CORTADO_MODE", "licm")
    harness.ffcx_code(form, language="cortado")
    harness.ffcx_code(form, **cortado.options(mode="paper", memory_limit=0))
    assert {(audit["mode"], audit["memory_limit"]) for audit in audits()} == {("licm", 256 << 10), ("paper", 0)}
    with pytest.raises(ValueError, match="'quick' for '--mode"):
        harness.ffcx_code(form, **cortado.options(mode="quick"))


def test_an_unchanged_kernel_gives_one_warning():
    namespace = {}
    exec(UFL, namespace)
    with pytest.warns(cortado.UnchangedKernelWarning, match="complex") as caught:
        harness.ffcx_code(namespace["a"], language="cortado", scalar_type="complex128")
    assert len(caught) == 1


@pytest.mark.filterwarnings("error::cortado.UnchangedKernelWarning")
def test_an_integral_that_vanishes_gives_no_warning():
    namespace = {}
    exec(UFL, namespace)
    v = namespace["a"].arguments()[0]
    high_derivative = v.dx(0).dx(0).dx(0).dx(0) * ufl.dx
    assert "A[" not in harness.ffcx_code(high_derivative, language="cortado")


def test_another_ffcx_version_gets_a_clear_message():
    result = run(sys.executable, "-c", "import ffcx, cortado; ffcx.__version__ = '0.12.0'; cortado.integral")
    assert "works with FFCx 0.11, and this is FFCx 0.12.0" in result.stderr


def test_dolfinx_gives_the_stock_results_on_one_rank_and_two():
    def solve(ranks, language):
        result = run("mpiexec", "-n", str(ranks), sys.executable, harness.ROOT / "benches" / "problems.py", language)
        assert result.returncode == 0 and "Unchanged" not in result.stderr, result.stderr
        results = json.loads(result.stdout)
        return np.array([*results["errors"], results["sag"]])

    stock = solve(1, "C")
    assert np.log2(stock[1] / stock[2]) == pytest.approx(3, abs=0.05) and stock[3] > 0.01
    for ranks in (2, 1):
        assert solve(ranks, "cortado") == pytest.approx(stock, rel=1e-8)
    assert len(audits()) >= 6 and harness.cortado("verify", cortado.cache_directory()).returncode == 0
