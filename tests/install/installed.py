"""An installed cortado, used from outside the checkout."""

import os
import shutil
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def run(folder, *command, **variables):
    """Run in `folder`, with nothing of the checkout in the environment."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(("CORTADO", "PYTHON"))}
    environment = inherited | {name: str(value) for name, value in {"XDG_CACHE_HOME": folder, **variables}.items()}
    result = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, timeout=1800)
    assert result.returncode == 0, result.stdout + result.stderr
    return result


def optimize_and_verify(folder, *cortado, **variables):
    shutil.copy(ROOT / "corpus" / "ffcx" / "helmholtz_q2_nf2.c", folder / "in.c")
    run(folder, *cortado, "optimize", "in.c", "-o", "out.c", "--strict", **variables)
    verdict = run(folder, *cortado, "verify", "in.c", "out.c", "--certificate", "out.cert.json", **variables)
    assert "proved" in verdict.stdout
