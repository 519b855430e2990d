"""The proved checker on the certificates of the corpus and of the 64 forms. Each must be accepted within a minute."""

import argparse
import json
import re
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import harness

import paper_forms

CHECKER = harness.ROOT / "build" / "cortado-formal"
MODES = ["paper", "fast"]
SECONDS_ALLOWED = 60
CORPUS = sorted(path for path in (harness.ROOT / "corpus").glob("*/*.c") if path.parent.name != "certified")


@dataclass(frozen=True)
class Certified:
    """An optimized file. `formal` is its certificate, made self-contained."""

    source: Path
    output: Path
    certificate: Path
    formal: Path


def certify(code: str, mode: str, folder: Path) -> Certified:
    files = Certified(*(folder / name for name in ("in.c", "out.c", "out.cert.json", "formal.json")))
    files.source.write_text(code)
    verify: list[str | Path] = ["verify", files.source, files.output, "--certificate", files.certificate]
    optimize: list[str | Path] = ["optimize", files.source, "-o", files.output, "--mode", mode]
    for command in optimize, [*verify, "--emit-formal", files.formal]:
        result = harness.cortado(*command)
        if result.returncode != 0:
            raise RuntimeError(result.stdout + result.stderr)
    return files


def check(formal: Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run([CHECKER, formal], capture_output=True, text=True, check=False, timeout=SECONDS_ALLOWED)


def form_code(case: str) -> str:
    return harness.ffcx_code(harness.paper_form(case))


def measure(name: str, code: str, mode: str) -> list[float]:
    """Return the checker's seconds on the certificate, or nothing for a file of the corpus that has no proof."""
    with tempfile.TemporaryDirectory() as folder:
        formal = certify(code, mode, Path(folder)).formal
        kernels = json.loads(formal.read_text())["kernels"]
        proofs = {at: kernel["proof"] for at, kernel in enumerate(kernels) if kernel["proof"]}
        started = time.perf_counter()
        result = check(formal)
        seconds = time.perf_counter() - started
    if not proofs and name in paper_forms.CASES:
        raise SystemExit(f"{name}, {mode}: left unchanged, since {kernels[0]['audit']['reason']}")
    if result.returncode != 0 or result.stdout.splitlines() != [f"accepted {at}" for at in proofs]:
        raise SystemExit(f"{name}, {mode}: {result.stdout}{result.stderr}")
    nodes, steps = (sum(len(proof[key]) for proof in proofs.values()) for key in ("nodes", "steps"))
    print(f"{name:36} {mode:6} {nodes:7} nodes {steps:3} steps {seconds:6.2f} s", flush=True)
    return [seconds] if proofs else []


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="?", default="", help="a regular expression")
    sources: dict[str, Callable[[], str]] = {f"{path.parent.name}/{path.stem}": path.read_text for path in CORPUS}
    sources |= {case: partial(form_code, case) for case in paper_forms.CASES}
    times = []
    for name in filter(re.compile(parser.parse_args().cases).search, sources):
        code = sources[name]()
        times += [seconds for mode in MODES for seconds in measure(name, code, mode)]
    if not times:
        raise SystemExit("no case with a proof matches")
    print(f"{len(times)} certificates accepted in {sum(times):.1f} s, the slowest in {max(times):.2f} s")


if __name__ == "__main__":
    main()
