"""The audit in the words of a form: from UFL, from the plug-in's cache, in a browser, and as the manual shows it."""

import json
import os
import pty
import re
import subprocess
import time
from contextlib import suppress

import pytest

import harness
from programs import BINARY, ROOT, TOOLS, python, run

import cortado

MANUAL = (ROOT / "docs" / "audit.md").read_text()
HEAT = re.search("```python\n(.*?)```", MANUAL, re.DOTALL)[1]
SPACES = """
import basix.ufl
from ufl import *
mesh = Mesh(basix.ufl.element("P", "triangle", 1, shape=(2,)))
V = FunctionSpace(mesh, basix.ufl.element("P", "triangle", 2))
W = FunctionSpace(mesh, basix.ufl.element("P", "triangle", 2, shape=(2,)))
phi, psi = TrialFunction(V), TestFunction(V)
"""
MANY_TERMS = """
fields = [Coefficient(V) for _ in range(7)]
a = sum(f * g * phi * psi for at, f in enumerate(fields) for g in fields[at:]) * dx + phi.dx(0) * psi * dx
"""
SIMULATION = """
from mpi4py import MPI
import ufl
from dolfinx import fem, mesh
domain = mesh.create_unit_square(MPI.COMM_WORLD, 2, 2)
V = fem.functionspace(domain, ("P", 2))
T, q = ufl.TrialFunction(V), ufl.TestFunction(V)
kappa = fem.Function(fem.functionspace(domain, ("DG", 0)))
dt = fem.Constant(domain, 0.1)
step = T * q / dt * ufl.dx + kappa * ufl.inner(ufl.grad(T), ufl.grad(q)) * ufl.dx
fem.form(step)
"""
PROBE = """<script>
const all = selector => [...document.querySelectorAll(selector)];
const overflows = () => document.documentElement.scrollWidth > innerWidth;
const seen = {
  terms: all(".term .name").filter(name => name.checkVisibility()).length,
  glance_ends: Math.max(...all(".headline, .proof, section > .term").map(part => part.getBoundingClientRect().bottom)),
  overflows: overflows(),
  images: document.images.length,
};
all("details").forEach(fold => fold.open = true);
seen.terms_unfolded = all(".term .name").filter(name => name.checkVisibility()).length;
seen.vertices = all("svg circle").filter(circle => circle.getBoundingClientRect().width > 0).length;
seen.overflows ||= overflows();
document.title = JSON.stringify(seen);
</script>"""


def explained(*arguments):
    return json.loads(run(BINARY, "explain", *arguments, "--json").stdout)["kernels"]


def terms(kernels):
    return {kernel["label"]: {monomial["label"] for monomial in kernel["monomials"]} for kernel in kernels}


def test_the_manual_shows_what_its_commands_print(tmp_path):
    (tmp_path / "heat.py").write_text(HEAT)
    path = os.pathsep.join([str(BINARY.parent), str(TOOLS), os.environ["PATH"]])
    console = "".join(re.findall("```console\n(.*?)```", MANUAL, re.DOTALL))
    commands = re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", console, re.MULTILINE)
    assert len(commands) == console.count("$ ")
    for command, shown in commands:
        printed = run("sh", "-c", command, cwd=tmp_path, PATH=path).stdout
        pattern = "(?:.*\n)*".join(map(re.escape, shown.split("…\n")))
        assert re.fullmatch(pattern, printed), f"{command} prints:\n{printed}"


def test_kernels_and_terms_have_the_names_of_the_form(tmp_path):
    forms = """
T, wind, scale, rates = Coefficient(V), Coefficient(W), Constant(mesh), Constant(mesh, (2,))
a = (wind[1] * phi * psi + rates[1] * T.dx(0) * phi.dx(1) * psi) * dx + T * T * phi * psi / scale * ds(2)
L = exp(T) * psi * dx + T("-") * psi("+") * dS
pairs = FunctionSpace(mesh, basix.ufl.mixed_element([W.ufl_element(), V.ufl_element()]))
(v, q), state = TestFunctions(pairs), Coefficient(pairs)
F = state[2] * q * dx
forms = [a, L, F]
"""
    (tmp_path / "forms.py").write_text(SPACES + forms)
    assert terms(explained(tmp_path / "forms.py")) == {
        "a, dx": {"wind[1] · phi·psi", "rates[1] · ∂T/∂X₀ · ∇phi·psi", "rates[1] · ∂T/∂X₁ · ∇phi·psi"},
        "a, ds(2)": {"fn(T, scale) · phi·psi"},
        "L, dx": {"fn(T) · psi"},
        "L, dS": {"T('-') · psi"},
        "F, dx": {"state[2] · test"},
    }


def test_the_cache_lists_what_a_simulation_ran(tmp_path):
    (tmp_path / "simulation.py").write_text(SIMULATION)
    python("-m", "cortado", "run", tmp_path / "simulation.py")
    form = "step, dx (simulation.py:11)"
    assert terms(explained(cortado.cache_directory())) == {form: {"dt⁻¹ · T·q", "kappa · ∇T·∇q"}}
    [_, row] = run(BINARY, "explain", cortado.cache_directory()).stdout.splitlines()
    assert row.startswith(form) and "× fewer operations  proved" in row


@pytest.mark.parametrize(
    ("case", "flags", "offered"),
    [
        ("elasticity_q3_nf1", {}, []),
        ("mass_q3_nf1", {"--memory-limit": "16KiB"}, ["--memory-limit"]),
        ("mass_q2_nf3", {"--mode": "quadrature"}, []),
        ("helmholtz_q2_nf1", {"--mode": "paper", "--memory-limit": "1KiB"}, ["--memory-limit"] * 2),
        ("elasticity_q2_nf0", {"--mode": "licm"}, ["--mode"]),
        ("hyperelasticity_q1_nf1", {}, []),
    ],
)
def test_advice_on_the_papers_forms_changes_the_decision(tmp_path, case, flags, offered):
    source = tmp_path / "in.c"
    source.write_text(harness.ffcx_code(harness.paper_form(case)))

    def under(flags):
        return explained(source, *(f"{flag}={value}" for flag, value in flags.items()))[0]

    kernel = under(flags)
    assert [advice["flags"][0] for advice in kernel["advice"]] == offered
    for advice in kernel["advice"]:
        then = under(flags | dict([advice["flags"]]))
        assert then["flops"]["after"] == advice["operations"]
        for monomial in advice["pre_evaluates"]:
            assert [audit["monomials"][monomial]["pre_evaluated"] for audit in (kernel, then)] == [False, True]


@pytest.mark.parametrize(("form", "count", "unfolded"), [(HEAT, 2, 2), (SPACES + MANY_TERMS, 29, 6)], ids=["2", "29"])
def test_the_page_answers_on_its_first_screen_and_keeps_text_as_text(tmp_path, form, count, unfolded):
    source, page = tmp_path / "<img src=x>.py", tmp_path / "page.html"
    source.write_text(form)
    [kernel] = explained(source, "--html", page)
    vertices = sum(len({symbol for edge in graph["edges"] for symbol in edge}) for graph in kernel["sharing_graphs"])

    page.write_text(page.read_text() + PROBE)
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-sync"
    flags += " --disable-component-update --window-size=1200,1000 --dump-dom"
    flags += " --no-sandbox" if os.geteuid() == 0 else ""
    dom = run("chromium", *flags.split(), f"--user-data-dir={tmp_path / 'profile'}", page.as_uri()).stdout
    seen = json.loads(re.search("<title>(.*?)</title>", dom)[1])
    assert seen.pop("glance_ends") < 1000
    assert seen == {"terms": unfolded, "terms_unfolded": count, "vertices": vertices, "overflows": False, "images": 0}


def test_slow_work_shows_progress_on_a_terminal_only(tmp_path):
    source = tmp_path / "slow.py"
    source.write_text(f"import time\ntime.sleep(1.2)\n{HEAT}")
    command = [BINARY, "optimize", source, "-o", tmp_path / "out.c"]
    assert run(*command).stderr == ""

    screen, terminal = pty.openpty()
    environment = os.environ | {"PATH": os.pathsep.join([str(TOOLS), os.environ["PATH"]]), "TERM": "xterm"}
    start = time.monotonic()
    with subprocess.Popen(command, stderr=terminal, env=environment) as process:
        os.close(terminal)
        drawn = os.read(screen, 4096)
        assert time.monotonic() - start >= 1
        while b"compiling" not in drawn:
            drawn += os.read(screen, 4096)
        # A terminal that nobody reads would stall it.
        with suppress(OSError):
            while os.read(screen, 4096):
                pass
    os.close(screen)
    assert process.returncode == 0
