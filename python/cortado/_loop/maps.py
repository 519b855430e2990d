"""Where a cell's unknowns are, and how its orientation mixes them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from cortado._loop import abi


@dataclass(frozen=True, eq=False)
class Transformation:
    """`matrices[orientation >> shift & mask]` mixes these unknowns of a cell."""

    shift: int
    unknowns: NDArray[np.int32]
    matrices: NDArray[np.float64]

    def structure(self) -> abi.Transformation:
        mask = len(self.matrices) - 1
        return abi.Transformation(
            self.shift, mask, len(self.unknowns), abi.address(self.unknowns), abi.address(self.matrices)
        )


@dataclass(frozen=True, eq=False)
class Map:
    """It refers to the host's own arrays, and keeps them alive."""

    nodes: NDArray[np.int32]
    node_count: int
    block: int
    transformations: Sequence[Transformation] = ()
    orientations: NDArray[np.uint32] | None = None
    # The host's nodes, if `nodes` are the loop's own.
    merged_from: NDArray[np.int32] | None = None

    @property
    def size(self) -> int:
        return self.node_count * self.block

    @property
    def unknowns_of_a_cell(self) -> int:
        return int(self.nodes.shape[1]) * self.block

    @property
    def stored_bytes(self) -> int:
        return 0 if self.merged_from is None else self.nodes.nbytes

    def merged(self) -> "Map":
        """Where each cell's nodes are one run, as in a discontinuous space, make one large node of them."""
        cells, length = self.nodes.shape
        if length == 1 or self.node_count != cells * length:
            return self
        runs = self.nodes[:, :1] // np.int32(length)
        if not np.array_equal(self.nodes, runs * np.int32(length) + np.arange(length, dtype=np.int32)):
            return self
        return replace(self, nodes=runs, node_count=cells, block=self.block * length, merged_from=self.nodes)

    def sharing_with(self, other: "Map") -> "Map":
        """Read `other`'s nodes if they are the same, as those of a mesh and of its linear elements often are."""
        is_same = self.nodes.shape == other.nodes.shape and np.array_equal(self.nodes, other.nodes)
        return replace(self, nodes=other.nodes) if is_same else self

    @cached_property
    def structure(self) -> abi.Map:
        count = len(self.transformations)
        return abi.Map(
            nodes=abi.address(self.nodes),
            cell_count=self.nodes.shape[0],
            node_count=self.node_count,
            per_cell=self.nodes.shape[1],
            block=self.block,
            transformations=(abi.Transformation * count)(*(own.structure() for own in self.transformations)),
            transformation_count=count,
            orientations=abi.address(self.orientations),
        )

    def has_the_nodes_of(self, other: "Map") -> bool:
        def identity(own: Map) -> tuple[object, ...]:
            nodes = own.nodes if own.merged_from is None else own.merged_from
            return abi.address(nodes), nodes.shape, own.block

        return identity(self) == identity(other)
