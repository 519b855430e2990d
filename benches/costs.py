"""What optimizing costs: time and memory, the C compiler's time, stack, and growth with the size of the input."""

import argparse
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import ufl

import harness

import paper_forms

# A child of this large process would start with its peak memory, so a small one does the measuring.
MEASURE = "import os, sys; print(os.wait4(os.spawnv(os.P_NOWAIT, sys.argv[1], sys.argv[1:]), 0)[2].ru_maxrss)"


def optimize(code: str, folder: Path) -> tuple[float, float]:
    """Return the seconds and the peak MiB."""
    (folder / "in.c").write_text(code)
    command = [sys.executable, "-Sc", MEASURE, str(harness.BINARY), "optimize", "in.c", "-o", "out.c", "--strict"]
    start = time.perf_counter()
    *summary, peak = subprocess.check_output(command, cwd=folder, text=True).splitlines()
    if not summary:
        raise SystemExit("a kernel was not optimized")
    return time.perf_counter() - start, int(peak) / 1024


def compile_file(path: Path) -> tuple[float, int]:
    """Return the seconds with DOLFINx's flags, and the bytes of the two largest stack frames: helpers nest two deep."""
    command = [*harness.compile_command(f"{harness.PLAIN} -fstack-usage"), "-o", "k.o"]
    start = time.perf_counter()
    subprocess.run(command, input=path.read_text(), text=True, cwd=path.parent, check=True)
    seconds, lines = time.perf_counter() - start, (path.parent / "k.su").read_text().splitlines()
    frames = [
        [int(line.split("\t")[1]) for line in lines if bool(re.search("_(contract|transpose)_", line)) == inner]
        for inner in (False, True)
    ]
    return seconds, sum(max(sizes, default=0) for sizes in frames)


def forms(pattern: str, folder: Path) -> None:
    rows = []
    for case in filter(re.compile(pattern).search, paper_forms.CASES):
        seconds, memory = optimize(harness.ffcx_code(harness.paper_form(case)), folder)
        (before, _), (after, stack) = compile_file(folder / "in.c"), compile_file(folder / "out.c")
        rows.append((seconds, memory, after - 2 * before, stack / 1024))
        compiling = f"compiling {before:.2f} s to {after:.2f} s"
        print(f"{case:24} {seconds:5.2f} s {memory:4.0f} MiB; {compiling}; stack {stack >> 10} KiB", flush=True)
    times, memories, excesses, stacks = zip(*rows, strict=True)
    print(f"optimize: median {statistics.median(times):.2f} s, worst {max(times):.1f} s and {max(memories):.0f} MiB")
    within = sum(excess <= 1 for excess in excesses)
    print(
        f"compiling takes at most twice as long plus 1 s on {within} of {len(rows)}; worst plus {max(excesses):.1f} s"
    )
    print(f"stack: at most {max(stacks):.0f} KiB")


def growth(folder: Path) -> None:
    integrand = harness.paper_form("helmholtz_q3_nf2").integrals()[0].integrand()
    few, many = (harness.ffcx_code(integrand * ufl.dx(degree=degree)) for degree in (12, 21))
    copies = "".join(re.sub(r"(integral|form)_(?=[0-9a-f]{40})", rf"\g<1>{n}_", few) for n in range(10))
    points = [int(re.findall(r"iq < (\d+)", code)[0]) for code in (few, many)]
    base = optimize(few, folder)
    for name, code in [(f"{points[1] / points[0]:.1f}x the points", many), ("10x the kernels", copies)]:
        seconds, memory = optimize(code, folder)
        print(f"{name}: {seconds / base[0]:.1f}x the time, {memory / base[1]:.1f}x the memory")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="?", default="", help="a regular expression")
    with tempfile.TemporaryDirectory() as name:
        forms(parser.parse_args().cases, Path(name))
        growth(Path(name))
