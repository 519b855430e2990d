"""The Python interface, and the plug-in under FFCx alone."""

import json
import sys

import basix.ufl
import pytest
import ufl

import harness
from programs import BINARY, attempt, check_cache, kernels, path_with_release, python, run

import cortado

UFL = """
import basix.ufl, ufl
mesh = ufl.Mesh(basix.ufl.element("P", "triangle", 1, shape=(2,)))
V = ufl.FunctionSpace(mesh, basix.ufl.element("P", "triangle", 2))
a = ufl.inner(ufl.grad(ufl.TrialFunction(V)), ufl.grad(ufl.TestFunction(V))) * ufl.dx
"""
MESH = ufl.Mesh(basix.ufl.element("P", "triangle", 1, shape=(2,)))
TEST_FUNCTION = ufl.TestFunction(ufl.FunctionSpace(MESH, basix.ufl.element("P", "triangle", 2)))
LOAD = ufl.conj(TEST_FUNCTION) * ufl.dx


@pytest.fixture(autouse=True)
def disabled_afterwards():
    yield
    cortado.disable()


def test_the_ffcx_command_leaves_a_cache_that_verifies(tmp_path):
    (tmp_path / "poisson.py").write_text(UFL)
    run("ffcx", "--language", "cortado", "poisson.py", cwd=tmp_path)
    # The file may be compiled for any processor.
    for variant in ("AVX512", "AVX2", "PORTABLE"):
        assert f"CORTADO_{variant} static void" in (tmp_path / "poisson.c").read_text()
    check_cache()


def test_the_ffcx_command_of_an_unknown_release_warns_and_writes_its_own_kernels(tmp_path):
    (tmp_path / "poisson.py").write_text(UFL)
    path = path_with_release(tmp_path, "fenics-ffcx", "0.12.0")
    result = run("ffcx", "--language", "cortado", "poisson.py", cwd=tmp_path, PYTHONPATH=path)
    assert result.stderr.count("and this is FFCx 0.12.0") == 1
    assert "CORTADO" not in (tmp_path / "poisson.c").read_text()


def test_the_binary_takes_ufl(tmp_path):
    (tmp_path / "poisson.py").write_text(UFL)
    assert "Σq" in run(BINARY, "explain", "poisson.py", cwd=tmp_path).stdout
    run(BINARY, "optimize", "poisson.py", "-o", "out.c", "--strict", cwd=tmp_path)
    run(BINARY, "verify", tmp_path)


def test_settings_come_from_the_form_then_enable_then_the_environment(monkeypatch):
    monkeypatch.setenv("CORTADO_MODE", "licm")
    harness.ffcx_code(LOAD, language="cortado")
    cortado.enable(mode="quadrature", memory_limit="1KiB")
    harness.ffcx_code(LOAD)
    harness.ffcx_code(LOAD, **cortado.options(mode="paper", memory_limit=0))
    chosen = {(kernel["mode"], kernel["memory_limit"]) for kernel in kernels()}
    assert chosen == {("licm", 256 << 10), ("quadrature", 1024), ("paper", 0)}


@pytest.mark.parametrize("setting", ["mode", "memory_limit", "target"])
def test_a_bad_setting_is_refused_at_once(monkeypatch, setting):
    for function in (cortado.enable, cortado.options):
        with pytest.raises(ValueError, match="'quick'"):
            function(**{setting: "quick"})
    monkeypatch.setenv(f"CORTADO_{setting.upper()}", "quick")
    with pytest.raises(ValueError, match="'quick'"):
        harness.ffcx_code(LOAD, language="cortado")


def test_another_language_is_left_alone():
    cortado.enable()
    options = harness.ffcx.options.get_options({"language": "numba"})
    assert options["language"] == "numba"


def test_an_unchanged_kernel_gives_one_warning():
    with pytest.warns(cortado.UnchangedKernelWarning, match="complex") as caught:
        complex_power = (ufl.SpatialCoordinate(MESH)[0] + 1j) ** 1j * ufl.dx
        harness.ffcx_code(complex_power, language="cortado", scalar_type="complex128")
    assert len(caught) == 1
    [kernel] = kernels()
    run("gcc", "-fsyntax-only", kernel["folder"] / "in.c")


@pytest.mark.filterwarnings("error::cortado.UnchangedKernelWarning")
def test_an_integral_that_vanishes_gives_no_warning():
    high_derivative = TEST_FUNCTION.dx(0).dx(0).dx(0).dx(0) * ufl.dx
    assert "A[" not in harness.ffcx_code(high_derivative, language="cortado")


@pytest.mark.filterwarnings("error::cortado.UnchangedKernelWarning")
def test_mode_none_keeps_a_form_out_with_no_warning():
    cortado.enable()
    assert "CORTADO" not in harness.ffcx_code(LOAD, **cortado.options(mode="none"))


def test_a_missing_binary_is_a_warning(monkeypatch, tmp_path):
    monkeypatch.setenv("CORTADO_BINARY", str(tmp_path / "missing"))
    cortado.enable(mode="paper")
    with pytest.warns(cortado.UnchangedKernelWarning, match="missing"):
        assert "A[" in harness.ffcx_code(LOAD)


def test_each_kernel_is_described_by_its_integral():
    harness.ffcx_code(TEST_FUNCTION * ufl.ds((3, 5)) + LOAD, language="cortado")
    described = {kernel["form"]["integral_type"]: kernel["form"]["subdomains"] for kernel in kernels()}
    assert described == {"exterior_facet": [3, 5], "cell": ["otherwise"]}


def test_enable_imports_no_host():
    modules = python("-c", "import cortado, sys; cortado.enable(); print(*sys.modules)").stdout.split()
    assert {"ffcx", "firedrake", "mpi4py", "numpy"}.isdisjoint(modules)


def test_run_gives_a_script_what_python_gives_it(tmp_path):
    (tmp_path / "neighbour.py").write_text("STATUS = 7")
    script = tmp_path / "script.py"
    script.write_text("import json, sys, neighbour\nprint(json.dumps([__name__, sys.argv]))\nexit(neighbour.STATUS)")
    arguments = [str(script), "--", "--mode", "-h"]
    result = attempt(sys.executable, "-m", "cortado", "run", *arguments)
    assert json.loads(result.stdout) == ["__main__", arguments]
    assert result.returncode == 7


@pytest.mark.parametrize("arguments", [[], ["missing.py"], ["--mode", "quick", __file__]])
def test_run_refuses_bad_usage(arguments):
    result = attempt(sys.executable, "-m", "cortado", "run", *arguments)
    assert result.returncode == 2
    assert "Traceback" not in result.stderr


def test_other_commands_go_to_the_binary():
    assert python("-m", "cortado", "--version").stdout == run(BINARY, "--version").stdout
