"""The cells or facets of an integral, in an order that lets a batch share its tables."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from cortado._loop import abi

# Facets are sorted within stretches of the list, so that the data of one stretch stay in the cache. A stretch is
# long enough for the last, partial batch of each group to be a small part of it.
SHORTEST_STRETCH = 1024
BATCHES_FOR_A_GROUP = 8


@dataclass(frozen=True, eq=False)
class Entities:
    """`cells` has the axes entity, side and word, and the cell is the first word. Without it an entity is its cell."""

    count: int
    cells: NDArray[np.int32] | None
    order: NDArray[np.int32] | None
    groups: NDArray
    # The integer arguments that `groups` points into.
    selectors: Sequence[NDArray]

    @property
    def sides(self) -> int:
        return 1 if self.cells is None else self.cells.shape[1]

    @property
    def are_the_cells(self) -> bool:
        return self.cells is None and self.order is None

    @property
    def visits(self) -> int:
        return self.count if self.order is None else len(self.order)

    @property
    def stored_bytes(self) -> int:
        own = [self.groups, *self.selectors] if self.order is None else [self.order, self.groups, *self.selectors]
        return sum(array.nbytes for array in own)

    def structure(self) -> abi.Entities:
        return abi.Entities(
            cells=abi.address(self.cells),
            count=self.count,
            sides=self.sides,
            step=1 if self.cells is None else self.cells.shape[2],
            order=abi.address(self.order),
            order_count=self.visits,
            groups=abi.address(self.groups),
            group_count=len(self.groups),
        )

    def visited_cells(self) -> NDArray[np.int32]:
        order = np.arange(self.count, dtype=np.int32) if self.order is None else self.order
        return order if self.cells is None else self.cells[order, :, 0]

    def visit_the_same_cells(self, other: "Entities") -> bool:
        pairs = [(self.cells, other.cells), (self.order, other.order)]
        return self.count == other.count and all(
            mine is theirs or (mine is not None and theirs is not None and np.array_equal(mine, theirs))
            for mine, theirs in pairs
        )

    def where(self, is_kept: NDArray[np.bool_]) -> "Entities":
        """Return the entities with a true flag, in the same order and groups."""
        order = np.arange(self.count, dtype=np.int32) if self.order is None else self.order
        places = np.flatnonzero(is_kept[order])
        groups = self.groups.copy()
        for bound in ("first", "end"):
            groups[bound] = np.searchsorted(places, groups[bound])
        return replace(self, order=order[places], groups=groups)


def in_one_group(count: int, cells: NDArray[np.int32] | None, order: NDArray[np.int32] | None = None) -> Entities:
    groups = np.zeros(1, abi.GROUP)
    groups["end"] = count if order is None else len(order)
    return Entities(count, cells, order, groups, selectors=())


def grouped(
    count: int,
    cells: NDArray[np.int32] | None,
    selectors: Sequence[NDArray],
    lanes: int,
    chosen: NDArray[np.int32] | None = None,
) -> Entities:
    """`selectors` are the kernel's integer arguments, with a row for each entity. Only the `chosen` are visited."""
    order = np.arange(count, dtype=np.int32) if chosen is None else chosen
    if not selectors or not len(order):
        return in_one_group(count, cells, chosen)
    keys, key_count = kinds([own if chosen is None else own[chosen] for own in selectors])
    stretch = max(SHORTEST_STRETCH, BATCHES_FOR_A_GROUP * lanes * key_count)
    places = np.concatenate(
        [start + np.argsort(keys[start : start + stretch], kind="stable") for start in range(0, len(keys), stretch)]
    )
    order = order[places]
    sorted_keys = keys[places]
    firsts = np.flatnonzero(np.concatenate([[True], sorted_keys[1:] != sorted_keys[:-1]]))

    groups = np.zeros(len(firsts), abi.GROUP)
    groups["first"] = firsts
    groups["end"] = np.append(firsts[1:], len(order))
    of_groups = [np.ascontiguousarray(own[order[firsts]]) for own in selectors]
    for number, own in enumerate(of_groups):
        groups["others"][:, number] = own.ctypes.data + own.strides[0] * np.arange(len(firsts))
    return Entities(count, cells, order, groups, of_groups)


def kinds(selectors: Sequence[NDArray]) -> tuple[NDArray, int]:
    """Number the different rows from 0, in a small type, which NumPy sorts by radix."""
    keys = np.zeros(len(selectors[0]), np.int64)
    count = 1
    for column in (column for own in selectors for column in own.T):
        least = int(column.min())
        span = int(column.max()) - least + 1
        if span == 1:
            continue
        keys = keys * span + (column - least)
        if count * span > len(keys):
            keys = np.unique(keys, return_inverse=True)[1]
        else:
            keys = (np.cumsum(np.bincount(keys) > 0) - 1)[keys]
        count = int(keys.max()) + 1
    return keys.astype(np.min_scalar_type(count)), count
