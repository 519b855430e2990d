"""Running programs as a user does, and reading the cache that they leave. It needs no host."""

import json
import os
import shlex
import subprocess
import sys
from pathlib import Path

import cortado

ROOT = Path(__file__).resolve().parents[2]
BINARY = Path(os.environ.get("CORTADO_BINARY") or ROOT / "target" / "release" / "cortado").absolute()
TOOLS = Path(sys.executable).parent


def attempt(*command, cwd=None, **variables):
    defaults = {
        "PYTHONPATH": os.pathsep.join([str(ROOT / "python"), str(ROOT / "benches")]),
        "PATH": os.pathsep.join([str(TOOLS), os.environ["PATH"]]),
        "CORTADO_BINARY": BINARY,
    }
    environment = os.environ | {name: str(value) for name, value in (defaults | variables).items()}
    return subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True, timeout=400)


def run(*command, **keywords):
    result = attempt(*command, **keywords)
    assert result.returncode == 0, result.stdout + result.stderr
    return result


def python(*arguments, ranks=1, **keywords):
    launcher = ["mpiexec", "-n", str(ranks)] if ranks > 1 else []
    return run(*launcher, sys.executable, *arguments, **keywords)


def kernels():
    """Return the audit of each kernel in the cache, with its form.json and its folder."""
    found = []
    for certificate in cortado.cache_directory().glob("*/out.cert.json"):
        [kernel] = json.loads(certificate.read_text())["kernels"]
        form = json.loads(certificate.with_name("form.json").read_text())
        found.append(kernel["audit"] | {"form": form, "folder": certificate.parent})
    return found


def check_cache():
    """Check that every kernel in the cache is optimized, is proved, and compiles by itself."""
    assert {kernel["status"] for kernel in kernels()} == {"optimized"}
    run(BINARY, "verify", cortado.cache_directory())
    sources = [kernel["folder"] / name for kernel in kernels() for name in ("in.c", "out.c")]
    run("gcc", "-fsyntax-only", "-Werror=implicit-function-declaration", *sources)


def binary_that_can_be_killed(folder):
    """Return a binary that dies while KILLED is set, as one does when memory runs out."""
    binary = folder / "mortal-cortado"
    binary.write_text(f'#!/bin/sh\n[ -z "$KILLED" ] || kill -9 $$\nexec {shlex.quote(str(BINARY))} "$@"\n')
    binary.chmod(0o755)
    return binary


def path_with_release(folder, distribution, version):
    """Return a PYTHONPATH under which `distribution` seems to be of `version`."""
    record = folder / "site" / f"{distribution.replace('-', '_')}-{version}.dist-info"
    record.mkdir(parents=True)
    (record / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {distribution}\nVersion: {version}\n")
    return os.pathsep.join([str(record.parent), str(ROOT / "python")])
