"""Telling the user what became of the program's kernels."""

from pathlib import Path
from typing import TextIO

from cortado import _cache
from cortado._kernel import HOST_NEEDS_IT, Outcome
from cortado._usage import usages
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


def report(file: TextIO | None = None) -> None:
    """Print which kernels were optimized so far, which were not, and why. Under MPI, only rank 0 prints."""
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


def assembly_lines() -> list[str]:
    """Say how each form was assembled, the slowest first."""
    lines = []
    for usage in sorted(usages.values(), key=lambda own: -own.seconds):
        if not usage.routes:
            continue
        lines.append(f"  {usage}: {usage.seconds:.3g} s" if usage.calls else f"  {usage}")
        for route, calls in usage.routes.most_common():
            lines.append(
                f"    {calls:,} {'call' if calls == 1 else 'calls'} by {route}" if calls else f"    by {route}"
            )
        if usage.most_stored_bytes:
            lines.append(f"    stored indices: {usage.stored_bytes:,} bytes now, {usage.most_stored_bytes:,} at most")
    return ["assembly", *lines] if lines else []
