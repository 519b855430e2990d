"""Whole DOLFINx scripts that know nothing of cortado, from Python's start to its end, with and without it."""

import math
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import harness

ROUNDS = 3


def run(command: list[str | Path], cache: str) -> tuple[float, float]:
    """Return the seconds that it took, and the number that it printed."""
    places = {"PYTHONPATH": str(harness.ROOT / "python"), "XDG_CACHE_HOME": cache}
    start = time.perf_counter()
    printed = subprocess.run(command, env=os.environ | places, capture_output=True, check=True).stdout
    return time.perf_counter() - start, float(printed)


def main() -> None:
    for script in sorted(Path(__file__).with_name("simulations").glob("*.py")):
        commands: list[list[str | Path]] = [[sys.executable, script], [sys.executable, "-m", "cortado", "run", script]]
        with tempfile.TemporaryDirectory() as cache:
            (plain_cold, expected), (ours_cold, found) = (run(command, cache) for command in commands)
            rounds = [[run(command, cache)[0] for command in commands] for _ in range(ROUNDS)]
        if not math.isclose(found, expected, rel_tol=1e-9):
            raise SystemExit(f"{script.name}: cortado gives {found}, and DOLFINx {expected}")
        plain, ours = (min(times) for times in zip(*rounds, strict=True))
        cold = f"with nothing compiled yet, {plain_cold:.1f} s to {ours_cold:.1f} s"
        print(f"{script.stem:10} {plain:.1f} s to {ours:.1f} s, {plain / ours:.1f}x; {cold}", flush=True)


if __name__ == "__main__":
    main()
