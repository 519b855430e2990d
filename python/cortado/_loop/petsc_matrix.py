"""Adding to a PETSc matrix: in place where its pattern is complete, and else through PETSc."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from petsc4py import PETSc

from cortado._loop import NotUnderstood, abi, petsc_calls
from cortado._loop.job import Job, check_size
from cortado._loop.maps import Map
from cortado._loop.positions import Placement, Positions, Store

ATTRIBUTE = "cortado_positions"
INDEX_BYTES = 4


@dataclass(frozen=True)
class Added:
    """`detour` says why entries went through PETSc, if they did."""

    detour: str | None
    positions: Sequence[Positions] = ()


class Arrays:
    """The arrays of an AIJ matrix, as they are now."""

    def __init__(self, matrix: Any) -> None:
        kind = matrix.getType()
        self.handles = [matrix.handle]
        self.shared_columns = None
        if kind == "mpiaij":
            *self.handles, self.shared_columns = petsc_calls.parts(matrix.handle)
        elif kind != "seqaij":
            raise NotUnderstood(f"the matrix is of type {kind}")
        if not all(self.handles):
            raise NotUnderstood("the matrix has no pattern yet")
        self.rows = [petsc_calls.compressed_rows(handle) for handle in self.handles]

    def identity(self) -> Hashable:
        """It changes with the pattern, also while a change has not been assembled."""
        of_blocks = [
            (
                petsc_calls.number("PetscObjectGetId", handle),
                petsc_calls.number("MatGetNonzeroState", handle),
                petsc_calls.used_entries(handle),
                (rows.starts, rows.columns, rows.row_count, rows.entry_count),
            )
            for handle, rows in zip(self.handles, self.rows, strict=True)
        ]
        return self.shared_columns, *of_blocks

    def matrix_bytes(self) -> int:
        entry_bytes = np.dtype(PETSc.ScalarType).itemsize + INDEX_BYTES
        return sum(rows.entry_count * entry_bytes + rows.row_count * INDEX_BYTES for rows in self.rows)

    def global_shared_columns(self) -> NDArray[np.int32]:
        count = petsc_calls.shape(self.handles[-1])[1]
        return petsc_calls.integers(self.shared_columns, count)


def store_of(matrix: Any, arrays: Arrays) -> Store:
    store: Store | None = matrix.getAttr(ATTRIBUTE)
    identity = arrays.identity()
    if store is not None and store.identity == identity:
        return store
    # Until a matrix is assembled, its rows may have gaps.
    store = Store(identity, arrays.matrix_bytes()) if matrix.assembled else None
    matrix.setAttr(ATTRIBUTE, store)
    if store is None:
        raise NotUnderstood("the matrix has no pattern yet")
    return store


def global_indices(numbering: Any, own: Map) -> NDArray[np.int32]:
    """A local submatrix may state a block size, and yet list each scalar as if it were a block."""
    lists_scalars = numbering.getSize() == own.size * numbering.getBlockSize()
    indices: NDArray[np.int32] = numbering.getBlockIndices() if lists_scalars else numbering.getIndices()
    return indices[: own.size]


def owned_nodes(indices: NDArray[np.int32], block: int, owned: tuple[int, int]) -> tuple[int, int]:
    """Return the matrix's first local row or column for these global `indices`, and how many nodes it owns."""
    start, end = owned
    count = int(np.count_nonzero((indices >= start) & (indices < end)))
    first = int(indices[0]) if count else start
    is_one_run = count % block == 0 and np.array_equal(indices[:count], np.arange(first, first + count))
    if not is_one_run or (indices[count:] < 0).any():
        raise NotUnderstood("the matrix numbers its rows or columns in a way of its own")
    return first - start, count // block


def place(matrix: Any, arrays: Arrays, numberings: Sequence[Any], maps: Sequence[Map], source: Hashable) -> Placement:
    rows, columns = (global_indices(numbering, own) for numbering, own in zip(numberings, maps, strict=True))
    block = maps[1].block
    first_row, owned_rows = owned_nodes(rows, maps[0].block, matrix.getOwnershipRange())
    first_column, owned_columns = owned_nodes(columns, block, matrix.getOwnershipRangeColumn())

    wanted = columns[owned_columns * block :].reshape(-1, block)
    known = np.append(arrays.global_shared_columns(), np.full(block, -1, np.int32))
    found = np.searchsorted(known[:-block], wanted[:, 0])
    is_whole = (known[found[:, None] + np.arange(block)] == wanted).all(axis=1)
    shared_columns = np.where(is_whole, found, -1).astype(np.int32)
    return Placement(first_row, owned_rows, first_column, owned_columns, shared_columns, source=source)


class Target:
    """`view` takes local indices, as `MatSetValuesLocal` does. It is `matrix`, or a local submatrix of it.

    `numberings` map those indices to the matrix's rows and columns.
    """

    def __init__(
        self, view: Any, matrix: Any, numberings: Sequence[Any], maps: Sequence[Map], *, inserts_nodes: bool
    ) -> None:
        if np.dtype(PETSc.IntType).itemsize != INDEX_BYTES:
            raise NotUnderstood("PETSc has indices of 64 bits")
        self.view = view
        self.matrix = matrix
        self.numberings = numberings
        self.maps = maps
        self.inserts_nodes = inserts_nodes
        for numbering, own in zip(numberings, maps, strict=True):
            if not numbering or (inserts_nodes and numbering.getBlockSize() != own.block):
                raise NotUnderstood("the matrix has no local numbering in the form's blocks")

    def add(self, jobs: Sequence[Job], fixed_rows: NDArray | None, fixed_columns: NDArray | None) -> Added:
        for numbering, own in zip(self.numberings, self.maps, strict=True):
            check_size(numbering.getSize(), "matrix", own, jobs)
        try:
            arrays = Arrays(self.matrix)
            described, positions = self.in_place(arrays, jobs)
        except NotUnderstood as detour:
            for job in jobs:
                job.add_to_matrix(self.through_petsc(), fixed_rows, fixed_columns)
            return Added(str(detour))
        for job, located in zip(jobs, positions, strict=True):
            located.describe_in(described)
            job.add_to_matrix(described, fixed_rows, fixed_columns)
        for handle in arrays.handles:
            petsc_calls.note_new_values(handle)
        self.matrix.stateIncrease()
        return Added(None, positions)

    def through_petsc(self) -> abi.Matrix:
        name = "MatSetValuesBlockedLocal" if self.inserts_nodes else "MatSetValuesLocal"
        return abi.Matrix(
            insert=petsc_calls.function_address(name),
            insert_into=self.view.handle,
            insert_mode=petsc_calls.ADD_VALUES,
            inserts_nodes=self.inserts_nodes,
        )

    def in_place(self, arrays: Arrays, jobs: Sequence[Job]) -> tuple[abi.Matrix, list[Positions]]:
        """Every entry is found before any is added, since a new one would move the others."""
        store = store_of(self.matrix, arrays)
        placement = self.placement(arrays, store)
        described = self.through_petsc()
        described.own = arrays.rows[0]
        if len(arrays.rows) > 1:
            described.shared = arrays.rows[1]
        placement.describe_in(described)
        positions = [store.positions(job, placement, described) for job in jobs]
        if obstacle := next((own.obstacle for own in positions if own.obstacle), None):
            raise NotUnderstood(obstacle)
        return described, positions

    def placement(self, arrays: Arrays, store: Store) -> Placement:
        source = tuple(
            (petsc_calls.number("PetscObjectGetId", numbering.handle), own.node_count, own.block)
            for numbering, own in zip(self.numberings, self.maps, strict=True)
        )
        return store.placement_from(source) or place(self.matrix, arrays, self.numberings, self.maps, source)
