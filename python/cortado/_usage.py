"""How each form was assembled in this run, and how long that took."""

import statistics
import time
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, Protocol
from weakref import WeakSet

from cortado._kernel import Outcome
from cortado._origin import KINDS_BY_RANK, Caller


class Stored(Protocol):
    """Indices that the loop keeps between calls."""

    @property
    def stored_bytes(self) -> int: ...


class Route(NamedTuple):
    """`reason` says why the host's assembler ran, or why the loop did less than it can."""

    is_mesh_loop: bool
    reason: str | None = None

    def __str__(self) -> str:
        if not self.is_mesh_loop:
            return f"the host's assembler, because {self.reason}"
        return f"the mesh loop, with PETSc inserting because {self.reason}" if self.reason else "the mesh loop"


MESH_LOOP = Route(is_mesh_loop=True)


class Comparison(NamedTuple):
    """One call beside the host's own. `difference` is over the largest entry, or over the rounding if that is more."""

    host_seconds: float
    difference: float
    is_real: bool


@dataclass
class Usage:
    """One form of the script, however often its line has compiled it."""

    name: str | None
    location: str | None
    rank: int
    seconds: float = 0.0
    routes: Counter[Route] = field(default_factory=Counter)
    stored: WeakSet[Stored] = field(default_factory=WeakSet)
    most_stored_bytes: int = 0
    outcomes: Sequence[Outcome] = ()
    comparisons: list[Comparison] = field(default_factory=list)

    @property
    def calls(self) -> int:
        return self.routes.total()

    @property
    def stored_bytes(self) -> int:
        return sum(own.stored_bytes for own in self.stored)

    @property
    def host_seconds(self) -> float:
        """What all the calls would have taken the host, judging by those that were compared."""
        return self.calls * statistics.median(own.host_seconds for own in self.comparisons)

    @property
    def difference(self) -> float:
        return max(own.difference for own in self.comparisons)

    @property
    def disagrees(self) -> bool:
        return any(own.is_real for own in self.comparisons)

    def count(self, route: Route, seconds: float) -> None:
        self.routes[route] += 1
        self.seconds += seconds

    def keeps(self, stored: Iterable[Stored]) -> None:
        if new := [own for own in stored if own not in self.stored]:
            self.stored.update(new)
            self.most_stored_bytes = max(self.most_stored_bytes, self.stored_bytes)

    def __str__(self) -> str:
        words = [KINDS_BY_RANK.get(self.rank, "tensor")]
        if self.name:
            words.append(self.name)
        if self.location:
            words.append(f"at {Path(self.location).name}")
        return " ".join(words)


usages: dict[tuple[str | None, Hashable], Usage] = {}


class Clock:
    """The run's seconds, less those of comparisons, which the script does not ask for."""

    def __init__(self) -> None:
        self.start = time.perf_counter()
        self.comparing = 0.0

    def seconds(self) -> float:
        return time.perf_counter() - self.start - self.comparing


clock = Clock()


def slowest_first() -> list[Usage]:
    return sorted(usages.values(), key=lambda own: -own.seconds)


def usage_of(caller: Caller, rank: int, signature: Hashable) -> Usage:
    """`signature` tells apart the forms that one line compiles."""
    return usages.setdefault((caller.location, signature), Usage(caller.name, caller.location, rank))
