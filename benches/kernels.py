"""Kernel speed beside FFCx with its best flags, in one run."""

import argparse
import re
import statistics
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import harness
from harness import KERNEL, NATIVE, Arguments

import awkward
import paper_forms
import variety

SUITES: dict[str, dict[str, Callable[[], Any]]] = {
    "paper": {case: partial(harness.paper_form, case) for case in paper_forms.CASES},
    "actions": {case: partial(harness.paper_action, case) for case in paper_forms.CASES},
    "awkward": awkward.FORMS,
    "variety": variety.FORMS,
}


def measure(form: Any, options: dict[str, Any], avx2: bool) -> tuple[float, float, int]:
    """Return FFCx's and cortado's nanoseconds over the form's kernels, and the operations that cortado runs."""
    code, dtype = harness.ffcx_code(form, **options), options.get("scalar_type", "float64")
    output, audits = harness.optimize(code, "--strict", "--target", "avx2" if avx2 else "all")
    ours = NATIVE + (" -mno-avx512f" if avx2 else "")
    peers = harness.peer_flags(ours, [256] if avx2 else [256, 512])
    with ThreadPoolExecutor() as pool:
        libraries = list(pool.map(harness.build, [code] * len(peers) + [output], [*peers, ours]))
    theirs, own = 0.0, 0.0
    for name in KERNEL.findall(code):
        kernels = [getattr(library, name) for library in libraries]
        tensor, expected = (Arguments.suiting(form).call(kernels[at], dtype) for at in (-1, 0))
        if not harness.difference(tensor, expected) <= (1e-4 if dtype == "float32" else 1e-11):
            raise SystemExit(f"{name}: the tensors differ")
        *times, time = harness.nanoseconds(form, kernels, dtype)
        theirs, own = theirs + min(times), own + time
    return theirs, own, sum(timing["flops"] for audit in audits for timing in audit["timings"] if timing["chosen"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", choices=SUITES)
    parser.add_argument("cases", nargs="?", default="", help="a regular expression")
    parser.add_argument("--avx2", action="store_true", help="hold both sides to AVX2")
    options = parser.parse_args()
    ratios, shares = {}, []
    for case in filter(re.compile(options.cases).search, SUITES[options.suite]):
        theirs, own, operations = measure(SUITES[options.suite][case](), variety.OPTIONS.get(case, {}), options.avx2)
        ratios[case], share = theirs / own, 1e9 * operations / own / harness.peak()
        shares += [share] if re.search("q[34]_nf[123]", case) else []
        times = f"FFCx {theirs:10.0f} ns  cortado {own:9.0f} ns"
        print(f"{case:28} {times} {theirs / own:6.2f}x {share:4.0%} of peak", flush=True)
    worst = min(ratios, key=ratios.__getitem__)
    mean = harness.geometric_mean(list(ratios.values()))
    print(f"geometric mean {mean:.2f}x FFCx; worst {ratios[worst]:.2f}x ({worst})")
    if shares and not options.avx2:
        print(f"degrees 3 and 4 with coefficients: median {statistics.median(shares):.0%} of the FMA peak")


if __name__ == "__main__":
    main()
