"""Telling the user what became of the program's kernels."""

from pathlib import Path
from typing import TextIO

from cortado import _cache, _settings
from cortado._kernel import HOST_NEEDS_IT, Outcome
from cortado._usage import Usage, clock, slowest_first
from cortado._versions import refusals
from cortado._warnings import UnchangedKernelWarning, is_first_rank, warn

# The user asked for it, or there is nothing to gain, or nothing that the user could do.
QUIET_CAUSES = ("mode_none", "no_output", HOST_NEEDS_IT)

outcomes: list[Outcome] = []


def record(outcome: Outcome, *, speaks: bool = True) -> None:
    """Keep `outcome` for the report. Of the ranks that share a kernel, only one `speaks`."""
    outcomes.append(outcome)
    if not speaks:
        return
    if outcome.folder:
        _cache.mark_used(Path(outcome.folder))
    if not outcome.is_optimized and outcome.cause not in QUIET_CAUSES:
        source = f" (see {folder / 'in.c'})" if (folder := kept_folder(outcome)) else ""
        warn(f"cortado left the {outcome.origin} unchanged: {outcome.reason}{source}", UnchangedKernelWarning)


def kept_folder(outcome: Outcome) -> Path | None:
    return Path(outcome.folder) if outcome.folder and Path(outcome.folder).is_dir() else None


def left_unchanged() -> list[Outcome]:
    return [outcome for outcome in outcomes if not outcome.is_optimized and outcome.cause not in QUIET_CAUSES]


def report(file: TextIO | None = None) -> None:
    """Print which kernels were optimized so far, which were not and why, and where the time went.

    Under MPI, only rank 0 prints.
    """
    if not is_first_rank():
        return
    optimized = sum(outcome.is_optimized for outcome in outcomes)
    lines = [f"cortado optimized {optimized} of {len(outcomes)} kernels", *refusals.values()]
    for outcome in outcomes:
        lines.append(f"  {summary(outcome)}")
        if folder := kept_folder(outcome):
            lines.append(f"    {folder}")
    lines += assembly_lines()
    # In one write, because Open MPI can move an unfinished line to another stream.
    print("\n".join(lines) + "\n", end="", file=file, flush=True)


def summary(outcome: Outcome) -> str:
    if outcome.is_optimized and outcome.flops:
        return f"optimized: {outcome.origin}: {outcome.flops['before']:,} to {outcome.flops['after']:,} operations"
    return f"unchanged: {outcome.origin}: {outcome.reason}"


def form_details(usage: Usage) -> list[str]:
    lines = [
        f"{calls:,} {'call' if calls == 1 else 'calls'} by {route}" if calls else f"not timed: it goes to {route}"
        for route, calls in usage.routes.most_common()
    ]
    if usage.most_stored_bytes:
        lines.append(f"stored indices: {usage.stored_bytes:,} bytes now, {usage.most_stored_bytes:,} at most")
    if usage.comparisons:
        gain = f"the host would take {usage.host_seconds:.3g} s, {usage.host_seconds / usage.seconds:.1f} times as long"
        verdict = "MORE THAN ROUNDING" if usage.disagrees else "which is rounding"
        lines.append(f"{gain}; the largest difference is {usage.difference:.1e}, {verdict}")
    elif _settings.compares and usage.calls:
        lines.append("not compared: only a form that DOLFINx assembles by the mesh loop is")
    return lines


def what_dominates(run_seconds: float) -> str:
    forms = slowest_first()
    share = sum(usage.seconds for usage in forms) / run_seconds
    whole = f"assembly took {share:.0%} of {run_seconds:.3g} s"
    if share < 0.5:
        return f"{whole}; most went to solves, start-up, compiling and the script's own work"
    return f"{whole}, and the {forms[0]} the most"


def assembly_lines() -> list[str]:
    used = [usage for usage in slowest_first() if usage.routes]
    if not used:
        return []
    run_seconds = clock.seconds()
    lines = [what_dominates(run_seconds)] if any(usage.calls for usage in used) else []
    for usage in used:
        time = f": {usage.seconds:.3g} s, {usage.seconds / run_seconds:.0%} of the run" if usage.calls else ""
        lines += [f"  {usage}{time}", *(f"    {line}" for line in form_details(usage))]
    return lines
