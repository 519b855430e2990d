"""`python -m cortado run`: its reports, `--compare`, `--strict` and `-m`."""

import json
import os
import re
import shutil
import sys

import pytest

from programs import BINARY, attempt, check_cache, kernels, python, run

import cortado

SCRIPT = """
from mpi4py import MPI
import numpy as np, ufl
from dolfinx import fem, mesh
from dolfinx.fem.petsc import NonlinearProblem
domain = mesh.create_unit_square(MPI.COMM_WORLD, 8, 8)
V = fem.functionspace(domain, ("P", 1))
u, v = fem.Function(V), ufl.TestFunction(V)
F = ((1 + u * u) * ufl.inner(ufl.grad(u), ufl.grad(v)) - v) * ufl.dx
wall = fem.dirichletbc(0.5, fem.locate_dofs_geometrical(V, lambda x: np.isclose(x[0], 0)), V)
solver = {"snes_rtol": 1e-15, "snes_stol": 0, "snes_max_it": 8, "ksp_rtol": 1e-14}
NonlinearProblem(F, u, bcs=[wall], petsc_options=solver, petsc_options_prefix="a_").solve()
mean = fem.form(u * ufl.dx)
mass = fem.form(ufl.TrialFunction(V) * v * ufl.dx)
fem.assemble_matrix(mass)
for _ in range(20):
    total = fem.assemble_scalar(mean)
print(repr(total))
"""
UNCHANGED = """
from mpi4py import MPI
import numpy as np, ufl
from dolfinx import fem, mesh

def test_it():
    domain = mesh.create_unit_square(MPI.COMM_WORLD, 2, 2)
    fem.form((ufl.SpatialCoordinate(domain)[0] + 1j) ** 1j * ufl.dx, dtype=np.complex128)
"""


def written(folder, name, text):
    (folder / name).write_text(text)
    return folder / name


def test_a_comparison_changes_no_result_and_the_reports_name_this_run(tmp_path):
    plain = python("-m", "cortado", "run", written(tmp_path, "first.py", SCRIPT)).stdout
    shutil.rmtree(cortado.cache_directory())

    script = written(tmp_path, "<b>second.py", SCRIPT)
    files = ["--report-json", tmp_path / "report.json", "--report-html", tmp_path / "report.html"]
    result = python("-m", "cortado", "run", "--compare", *files, script)
    assert result.stdout == plain
    assert "first.py" not in result.stderr
    assert re.search(r"functional mean at <b>second.py:13: .* s, \d+% of the run\n    20 calls by", result.stderr)
    assert result.stderr.count("which is rounding") == 4

    forms = json.loads((tmp_path / "report.json").read_text())["forms"]
    assert [form["seconds"] for form in forms] == sorted((form["seconds"] for form in forms), reverse=True)
    [mean] = [form for form in forms if form["name"] == "mean"]
    assert (mean["location"], mean["calls"]) == (f"{script}:13", 20)
    assert mean["host_seconds"] > 0 and mean["difference"] < 1e-14

    # The deleted record came back, although DOLFINx compiled nothing.
    assert len(kernels()) == 4
    check_cache()

    page = tmp_path / "report.html"
    probe = """<script>onload = () => document.title = JSON.stringify([
        document.querySelectorAll("section").length, document.querySelectorAll("b").length,
        [...document.querySelectorAll("iframe")].filter(own => own.contentDocument.querySelector(".headline")).length,
        document.documentElement.scrollWidth > innerWidth])</script>"""
    page.write_text(page.read_text() + probe)
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-sync"
    flags += " --disable-component-update --dump-dom" + (" --no-sandbox" if os.geteuid() == 0 else "")
    dom = run("chromium", *flags.split(), f"--user-data-dir={tmp_path / 'profile'}", page.as_uri()).stdout
    assert json.loads(re.search("<title>(.*?)</title>", dom)[1]) == [5, 0, 4, False]


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_comparison_catches_a_wrong_kernel(tmp_path, ranks):
    # It optimizes another kernel than it is given.
    wrong = (
        f'#!/bin/sh\n[ "$1" = optimize ] || exec "{BINARY}" "$@"\nsed "s/+= fw0/+= 1.000001 * fw0/" | "{BINARY}" "$@"\n'
    )
    binary = written(tmp_path, "wrong-cortado", wrong)
    binary.chmod(0o755)
    script = written(tmp_path, "script.py", SCRIPT.partition("F = ")[0] + "fem.assemble_vector(fem.form(v * ufl.dx))")
    launcher = ["mpiexec", "-n", "2"] if ranks > 1 else []
    result = attempt(*launcher, sys.executable, "-m", "cortado", "run", "--compare", script, CORTADO_BINARY=binary)
    assert result.returncode != 0
    assert "error: the vector at script.py:9 differs from the host's by 1.0e-06" in result.stderr


def test_strict_fails_a_module_that_leaves_a_kernel_unchanged(tmp_path):
    command = [sys.executable, "-m", "cortado", "run", "-m", "pytest", "-q", written(tmp_path, "test_a.py", UNCHANGED)]
    assert "1 passed" in run(*command, cwd=tmp_path).stdout
    result = attempt(*command[:4], "--strict", *command[4:], cwd=tmp_path)
    assert result.returncode == 1 and "1 passed" in result.stdout
    assert "error: the cell functional at test_a.py:8 was left unchanged" in result.stderr
