"""Installing the last commit from source, with the system's Z3: `make test-source-install`."""

import sys

from installed import ROOT, optimize_and_verify, run

# Both builds share their dependencies.
BUILD = {"CARGO_TARGET_DIR": ROOT / "target" / "source-install"}


def test_pip_installs_from_git(tmp_path):
    run(tmp_path, sys.executable, "-m", "venv", "environment")
    tools = tmp_path / "environment" / "bin"
    run(tmp_path, tools / "pip", "install", f"git+{ROOT.as_uri()}", **BUILD)
    optimize_and_verify(tmp_path, tools / "cortado")
    optimize_and_verify(tmp_path, tools / "python", "-m", "cortado", PATH=tmp_path)


def test_cargo_installs_from_git(tmp_path):
    run(tmp_path, "cargo", "install", "--locked", "--root", tmp_path, "--git", ROOT.as_uri(), **BUILD)
    optimize_and_verify(tmp_path, tmp_path / "bin" / "cortado")
