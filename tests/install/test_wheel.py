"""The wheel in dist/, in a fresh environment: `make test-wheel`."""

import re
import sys
import zipfile

import pytest
from installed import ROOT, optimize_and_verify, run

[WHEEL] = (ROOT / "dist").glob("*.whl")
FORM = """
import basix.ufl, ufl
mesh = ufl.Mesh(basix.ufl.element("P", "triangle", 1, shape=(2,)))
V = ufl.FunctionSpace(mesh, basix.ufl.element("P", "triangle", 2))
a = ufl.inner(ufl.grad(ufl.TrialFunction(V)), ufl.grad(ufl.TestFunction(V))) * ufl.dx
"""
COMPILE = """
import ffcx.codegeneration.jit
_, _, (_, code) = ffcx.codegeneration.jit.compile_forms([a], options={}, cache_dir="forms")
assert "CORTADO_PORTABLE" in code
"""


@pytest.fixture(scope="module")
def tools(tmp_path_factory):
    folder = tmp_path_factory.mktemp("environment")
    run(folder, sys.executable, "-m", "venv", ".")
    # cffi compiles with setuptools.
    run(folder, folder / "bin" / "pip", "install", f"{WHEEL}[ffcx]", "setuptools")
    return folder / "bin"


def test_it_has_a_tag_that_an_index_accepts_and_the_licence_of_z3():
    assert re.search(r"-py3-none-(manylinux|macosx)", WHEEL.name)
    assert any(name.endswith("Z3-LICENSE.txt") for name in zipfile.ZipFile(WHEEL).namelist())


def test_it_needs_no_other_program(tools, tmp_path):
    optimize_and_verify(tmp_path, tools / "cortado", PATH=tmp_path)


def test_it_loads_its_own_z3(tools, tmp_path):
    [binary] = tools.parent.glob("lib/*/site-packages/cortado_fem.scripts/cortado")
    loaded = run(tmp_path, binary, "--version", LD_DEBUG="libs", DYLD_PRINT_LIBRARIES=1).stderr
    libraries = re.findall(r"(?:calling init:|>) (\S*libz3\S*)", loaded)
    assert libraries
    assert all("site-packages/cortado_fem." in library for library in libraries)


def test_it_runs_from_a_target_folder(tmp_path):
    target = tmp_path / "target"
    run(tmp_path, sys.executable, "-m", "pip", "install", "--target", target, WHEEL)
    optimize_and_verify(tmp_path, target / "bin" / "cortado", PYTHONPATH=target)


def test_it_reads_ufl_in_an_environment_that_is_not_activated(tools, tmp_path):
    (tmp_path / "poisson.py").write_text(FORM)
    assert "proved" in run(tmp_path, tools / "cortado", "optimize", "poisson.py", "-o", "out.c", PATH=tmp_path).stdout


def test_it_runs_a_script(tools, tmp_path):
    (tmp_path / "script.py").write_text(FORM + COMPILE)
    result = run(tmp_path, tools / "python", "-m", "cortado", "run", "--report", "script.py")
    assert "cortado optimized 1 of 1 kernels" in result.stderr
    run(tmp_path, tools / "cortado", "verify", "cortado")


def test_the_plain_option_holds_the_version_in_a_program_that_does_not_import_cortado(tools, tmp_path):
    script = FORM + COMPILE.replace("options={}", "options={'language': 'cortado'}") + "print(code)"
    version = WHEEL.name.split("-")[1]
    assert f"'cortado_version': '{version}+" in run(tmp_path, tools / "python", "-c", script).stdout


def test_other_programs_do_not_import_cortado(tools, tmp_path):
    assert "cortado" not in run(tmp_path, tools / "python", "-c", "import sys; print(*sys.modules)").stdout.split()
