"""Where each cell's entries are in one matrix. The matrix holds this, so it is freed with it."""

import ctypes
from collections.abc import Hashable
from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from cortado._loop import NotUnderstood, abi
from cortado._loop.entities import Entities
from cortado._loop.job import Job
from cortado._loop.maps import Map

# Positions take at most this share of the matrix's own memory. The cells that do not fit are searched for each time.
SHARE_OF_THE_MATRIX = 0.5


@dataclass(frozen=True, eq=False)
class Placement:
    """Which rows and columns of the matrix a form's nodes are. The fields are those of `struct cortado_matrix`."""

    first_row: int
    owned_rows: int
    first_column: int
    owned_columns: int
    shared_columns: NDArray[np.int32]
    is_blocked: bool = False
    # What it was worked out from. The same again needs no second look.
    source: Hashable = None

    def numbers(self) -> tuple[int, ...]:
        return self.first_row, self.owned_rows, self.first_column, self.owned_columns, self.is_blocked

    def is_like(self, other: "Placement") -> bool:
        if self is other:
            return True
        return self.numbers() == other.numbers() and np.array_equal(self.shared_columns, other.shared_columns)

    def describe_in(self, matrix: abi.Matrix) -> None:
        matrix.first_row = self.first_row
        matrix.owned_rows = self.owned_rows
        matrix.first_column = self.first_column
        matrix.owned_columns = self.owned_columns
        matrix.shared_columns = abi.address(self.shared_columns)
        matrix.is_blocked = self.is_blocked


@dataclass(frozen=True, eq=False)
class Positions:
    """`places` has a row for each of the first entities. `obstacle` says why the loop cannot add in place."""

    placement: Placement
    entities: Entities
    maps: tuple[Map, ...]
    places: NDArray
    obstacle: str | None
    # The positions of the cells themselves, if `places` are those.
    owner: "Positions | None" = None

    @property
    def stored_bytes(self) -> int:
        return 0 if self.owner else self.places.nbytes + self.placement.shared_columns.nbytes

    def fit(self, job: Job, placement: Placement) -> bool:
        has_the_maps = all(mine.has_the_nodes_of(theirs) for mine, theirs in zip(self.maps, job.maps, strict=True))
        return has_the_maps and self.placement.is_like(placement)

    def describe_in(self, matrix: abi.Matrix) -> None:
        matrix.positions = abi.address(self.places)
        matrix.located = len(self.places)
        matrix.position_bytes = self.places.itemsize
        matrix.are_by_cell = self.owner is not None


class Store:
    """The positions for one pattern of one matrix. `identity` differs for any other."""

    def __init__(self, identity: Hashable, matrix_bytes: int) -> None:
        self.identity = identity
        self.budget = int(matrix_bytes * SHARE_OF_THE_MATRIX)
        # Keyed by what a form owns, so that a form's positions go when the form does.
        self.by_entities: WeakKeyDictionary[Entities, list[Positions]] = WeakKeyDictionary()

    def all(self) -> set[Positions]:
        found = {own for of_entities in self.by_entities.values() for own in of_entities}
        return found | {own.owner for own in found if own.owner}

    def placement_from(self, source: Hashable) -> Placement | None:
        return next((own.placement for own in self.all() if own.placement.source == source), None)

    def positions(self, job: Job, placement: Placement, matrix: abi.Matrix) -> Positions:
        """`matrix` is described with its arrays and `placement`."""
        of_entities = self.by_entities.setdefault(job.entities, [])
        known = next((own for own in of_entities if own.fit(job, placement)), None)
        if known is None:
            known = self.shared(job, placement, matrix) or self.locate(job, placement, matrix)
            of_entities.append(known)
        return known

    def shared(self, job: Job, placement: Placement, matrix: abi.Matrix) -> Positions | None:
        """Forms on the same spaces share their positions. An exterior facet, or a subdomain's cell, uses its cell's."""
        fitting = [own for own in self.all() if own.fit(job, placement)]
        if same := next((own for own in fitting if own.entities.visit_the_same_cells(job.entities)), None):
            return same
        of_cells = next((own for own in fitting if own.entities.are_the_cells and not own.obstacle), None)
        if of_cells is None or job.entities.sides != 1:
            return None
        by_cell = replace(of_cells, entities=replace(job.entities), owner=of_cells)
        by_cell.describe_in(matrix)
        return replace(by_cell, obstacle=job.locate(matrix))

    def stored_bytes(self) -> int:
        return sum(own.stored_bytes for own in self.all())

    def locate(self, job: Job, placement: Placement, matrix: abi.Matrix) -> Positions:
        rows, columns = job.maps
        pairs = job.entities.sides**2 * rows.nodes.shape[1] * columns.nodes.shape[1]
        longest = max(longest_row(matrix.own), longest_row(matrix.shared))
        kind = np.min_scalar_type(max(longest - 1, 0))
        if kind.itemsize > 2:
            raise NotUnderstood("a row of the matrix has more than 65,536 entries")
        room = max(self.budget - self.stored_bytes() - placement.shared_columns.nbytes, 0)
        count = min(job.entities.visits, room // (pairs * kind.itemsize))
        # A copy of the entities, because the key of a weak dictionary must not be held by its value.
        entities = replace(job.entities)
        positions = Positions(placement, entities, tuple(job.maps), np.empty((count, pairs), kind), obstacle=None)
        positions.describe_in(matrix)
        if obstacle := job.locate(matrix):
            return Positions(placement, entities, positions.maps, np.empty((0, pairs), kind), obstacle)
        return positions


def longest_row(rows: abi.Rows) -> int:
    if not rows.row_count:
        return 0
    kind = ctypes.c_int if rows.starts else ctypes.c_longlong
    starts = np.ctypeslib.as_array(
        ctypes.cast(rows.starts or rows.long_starts, ctypes.POINTER(kind)), (rows.row_count + 1,)
    )
    return int(np.diff(starts).max())
