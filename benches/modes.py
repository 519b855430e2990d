"""The paper's evaluation: operations and speed-up over FFCx for each mode, as a table and a plot."""

import argparse
import math
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from matplotlib.figure import Figure

import harness

import paper_forms

MODES = ["none", "licm", "quadrature", "tensor", "paper", "fast"]
COLUMNS = [*MODES, "auto"]
Row = dict[str, tuple[float, float]]


def auto(case: str) -> str:
    """FFC's old rule: `tensor` when coefficients plus derivatives number at most 3."""
    equation, coefficients = case.split("_")[0], int(case[-1])
    count = {"mass": coefficients, "hyperelasticity": 6 + 2 * coefficients}.get(equation, coefficients + 2)
    return "tensor" if count <= 3 else "quadrature"


def measure(case: str, target: str) -> Row:
    """Return each mode's operations and speed-up. `none` is FFCx's kernel; a mode that refuses gets NaN."""
    form = harness.paper_form(case)
    code = harness.ffcx_code(form)
    with ThreadPoolExecutor() as pool:
        outputs = list(pool.map(lambda mode: harness.optimize(code, "--mode", mode, "--target", target), MODES))
        libraries = list(pool.map(lambda output: harness.build(output[0], harness.NATIVE), outputs))
    kernels = [getattr(library, harness.KERNEL.findall(code)[0]) for library in libraries]
    tensors = [harness.Arguments.suiting(form).call(kernel) for kernel in kernels]
    if not all(harness.difference(tensor, tensors[0]) <= 1e-11 for tensor in tensors):
        raise SystemExit(f"{case}: the tensors differ")
    times = harness.nanoseconds(form, kernels)
    row = {}
    for mode, (_, [audit]), time in zip(MODES, outputs, times, strict=True):
        refused = audit["status"] == "unchanged" and mode != "none"
        row[mode] = (math.nan, math.nan) if refused else (audit["flops"]["after"], times[0] / time)
    return row | {"auto": row[auto(case)]}


def plot(rows: dict[str, Row], path: Path) -> None:
    figure = Figure(figsize=(11, 8), layout="constrained")
    for axes, equation in zip(figure.subplots(4), paper_forms.EQUATIONS, strict=True):
        cases = [case for case in rows if case.startswith(equation)]
        for number, mode in enumerate(COLUMNS[1:]):
            places = [at + (number - 2.5) / 7.5 for at in range(len(cases))]
            axes.bar(places, [rows[case][mode][1] for case in cases], 1 / 7.5, label=mode)
        axes.axhline(1, color="black", linewidth=0.8)
        axes.set(title=equation, yscale="log", ylabel="speed-up over FFCx")
        axes.set_xticks(range(len(cases)), [case.split("_", 1)[1].replace("_", " ") for case in cases])
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=6)
    figure.savefig(path, dpi=80)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="?", default="", help="a regular expression")
    parser.add_argument("--plot", type=Path, default=harness.ROOT / "target" / "modes.png")
    parser.add_argument("--target", default="all")
    options = parser.parse_args()
    rows = {}
    print(f"{'operations, speed-up':24}", *(f"{column:>17}" for column in COLUMNS))
    for case in filter(re.compile(options.cases).search, paper_forms.CASES):
        rows[case] = measure(case, options.target)
        print(f"{case:24}", *(f"{count:9.0f} {speed:6.1f}x" for count, speed in rows[case].values()), flush=True)
    for column in COLUMNS:
        speeds = [row[column][1] for row in rows.values() if not math.isnan(row[column][1])]
        print(f"{column}: geometric mean {harness.geometric_mean(speeds or [math.nan]):.2f}x over {len(speeds)} forms")
    for mode, rivals in [("fast", MODES), ("paper", MODES[:-1])]:
        near = sum(not any(row[rival][1] > 1.1 * row[mode][1] for rival in rivals) for row in rows.values())
        print(f"`{mode}` is within 10% of the quickest of {', '.join(rivals)} on {near} of {len(rows)}")
    fewest = sum(all(row["paper"][0] <= row[mode][0] for mode in MODES[:3]) for row in rows.values())
    print(f"`paper` needs no more operations than none, licm and quadrature on {fewest} of {len(rows)}")
    plot(rows, options.plot)


if __name__ == "__main__":
    main()
