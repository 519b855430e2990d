"""One kernel through the binary and into the cache."""

import json
import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from cortado import _binary, _cache
from cortado._origin import Caller, Origin
from cortado._settings import Settings

# The causes that the plug-in adds to the audit's.
RUN_FAILED = "run_failed"
HOST_NEEDS_IT = "host_needs_it"
# A large kernel takes some hundreds of MiB to prove.
MOST_AT_ONCE = 4


@dataclass(frozen=True)
class Outcome:
    """What became of a kernel. `cause` and `reason` say why it was left unchanged."""

    origin: Origin
    is_optimized: bool = False
    cause: str | None = None
    reason: str = ""
    flops: dict[str, int] | None = None
    folder: str | None = None
    kernel: str = ""
    # The audit's record of the loop over the mesh, if one was asked for.
    mesh_loop: dict[str, Any] | None = None

    def for_caller(self, caller: Caller) -> "Outcome":
        """Another script may have compiled the form first."""
        return replace(self, origin=replace(self.origin, name=caller.name, location=caller.location))

    def has_lost_its_record(self) -> bool:
        return self.folder is not None and _cache.could_restore(Path(self.folder).name)

    def why_no_loop(self) -> str:
        if not self.is_optimized:
            return f"a kernel was left unchanged: {self.reason}"
        return (self.mesh_loop or {}).get("obstacle") or "a kernel has no loop"

    @staticmethod
    def from_json(fields: dict[str, Any]) -> "Outcome":
        return replace(Outcome(**fields), origin=Origin(**fields["origin"]))


def optimize(source: str, settings: Settings, origin: Origin) -> tuple[str, Outcome]:
    """Return the C to compile in place of `source`, which is a whole file with one kernel."""
    [result] = optimize_all([source], settings, [origin])
    return result


def optimize_all(sources: Sequence[str], settings: Settings, origins: Sequence[Origin]) -> list[tuple[str, Outcome]]:
    """The same for several kernels, side by side."""

    def run(source: str) -> tuple[str, str] | _binary.RunFailed:
        try:
            return _binary.optimize(source, settings.flags())
        except _binary.RunFailed as failure:
            return failure

    with ThreadPoolExecutor(min(usable_cores(), MOST_AT_ONCE)) as pool:
        results = list(pool.map(run, sources))
    # Warnings name the user's line, which only this thread knows.
    return [kept(*own) for own in zip(sources, results, origins, strict=True)]


def usable_cores() -> int:
    """A rank that is bound to one core gets no more."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def kept(source: str, result: tuple[str, str] | _binary.RunFailed, origin: Origin) -> tuple[str, Outcome]:
    if isinstance(result, _binary.RunFailed):
        return source, Outcome(origin, cause=RUN_FAILED, reason=f"{result}; the next run tries again")

    output, certificate_text = result
    certificate = json.loads(certificate_text) | {"input": "in.c", "output": "out.c"}
    proof = {"in.c": source, "out.c": output, "out.cert.json": json.dumps(certificate, separators=(",", ":"))}
    folder = _cache.keep(proof, {"form.json": json.dumps(asdict(origin), indent=2) + "\n"})
    audit = certificate["kernels"][-1]["audit"]
    return output, Outcome(
        origin,
        is_optimized=audit["status"] == "optimized",
        cause="mode_none" if audit["mode"] == "none" else audit.get("cause"),
        reason=audit["reason"],
        flops=audit["flops"],
        folder=str(folder) if folder else None,
        kernel=audit["name"],
        mesh_loop=audit.get("mesh_loop"),
    )
