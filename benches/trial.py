"""Try cortado on application forms, as DOLFINx would build them, with the data that they meet in use.

Each line gives the speed-up over FFCx's C at DOLFINx's flags and at its fastest, the processor seconds
from FFCx's C to a library without and with cortado, and any fault:

    wrong      not finite where the input is, or a block with over 10 times the input's rounding error
    unchanged  the kernel was copied through
    late       the build takes over twice the input's time, plus 3 s
"""

import argparse
import re
import resource
import sys
import uuid
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import harness

import applications
from physics import Case
from states import Trial

DEFAULT = "-O2 -std=gnu17"
FASTEST = "-O3 -march=native -ffast-math"
TIMED_CELLS = 8
Value = TypeVar("Value")


@dataclass
class Result:
    over_default: float
    over_fastest: float
    seconds_before: float
    seconds_after: float
    wrong: list[str]
    unchanged: list[str]

    @property
    def is_late(self) -> bool:
        return self.seconds_after > 2 * self.seconds_before + 3

    @property
    def faults(self) -> list[str]:
        return [*self.wrong, *(f"unchanged: {reason[:70]}" for reason in self.unchanged), *["late"] * self.is_late]

    def __str__(self) -> str:
        speeds = f"{self.over_default:5.1f}x default {self.over_fastest:5.1f}x fastest"
        return f"{speeds}  build {self.seconds_before:4.1f} -> {self.seconds_after:4.1f} s  {'; '.join(self.faults)}"


def timed(work: Callable[[], Value]) -> tuple[Value, float]:
    """Return what `work` does, and the processor seconds of the programs that it starts."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    value = work()
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return value, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def attempt(case: Case) -> Result:
    trial = Trial(case)
    (output, audits), optimizing = timed(lambda: harness.optimize(trial.code))
    # So that neither build comes from the cache.
    fresh = f"\n// {uuid.uuid4()}\n"
    before, seconds_before = timed(lambda: trial.kernel(trial.code + fresh, DEFAULT))
    after, compiling = timed(lambda: trial.kernel(output + fresh, DEFAULT))
    wrong = trial.wrong(before, after)
    unchanged = [audit["reason"] for audit in audits if audit["status"] != "optimized"]

    calls = [trial.arguments(data) for data in trial.cells["work"][:TIMED_CELLS]]
    timers = [harness.Timer(kernel, calls) for kernel in (before, trial.kernel(trial.code, FASTEST), after)]
    default, fastest, ours = harness.best_seconds(timers, trial_calls=TIMED_CELLS, least_calls=TIMED_CELLS)
    over_fastest = min(default, fastest) / ours
    return Result(default / ours, over_fastest, seconds_before, optimizing + compiling, wrong, unchanged)


def summary(results: list[Result]) -> str:
    wrong = sum(bool(result.wrong) for result in results)
    unchanged = sum(bool(result.unchanged) for result in results)
    late = sum(result.is_late for result in results)
    ratios = [result.over_fastest for result in results]
    speeds = f"geometric mean {harness.geometric_mean(ratios):.2f}x fastest, worst {min(ratios):.2f}x"
    return f"{len(results)} cases: {wrong} wrong, {unchanged} unchanged, {late} late; {speeds}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("cases", nargs="?", default="", help="a regular expression")
    results = []
    for name in filter(re.compile(parser.parse_args().cases).search, applications.CASES):
        results.append(attempt(applications.CASES[name]))
        print(f"{name:30} {results[-1]}", flush=True)
    print(summary(results))
    sys.exit(any(result.faults for result in results))


if __name__ == "__main__":
    main()
