"""Dirichlet conditions: which unknowns they fix, and which entities touch those."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cortado._dolfinx.plan import Plan
from cortado._loop.job import Job
from cortado._loop.maps import Map


def fixed_unknowns(conditions: Sequence[Any]) -> NDArray[np.int32]:
    return np.concatenate([np.empty(0, np.int32), *(condition.dof_indices()[0] for condition in conditions)])


def flags(unknowns: NDArray[np.int32], own: Map) -> NDArray[np.bool_] | None:
    if not len(unknowns):
        return None
    if not 0 <= unknowns.min() <= unknowns.max() < own.size:
        raise ValueError("a Dirichlet condition fixes an unknown that the form's space does not have")
    is_fixed = np.zeros(own.size, np.bool_)
    is_fixed[unknowns] = True
    return is_fixed


class Fixed:
    """The fixed rows and columns of a matrix, for the last conditions that its form saw."""

    def __init__(self) -> None:
        # A condition never changes its unknowns. Holding it keeps any other from being taken for it.
        self.conditions: list[Any] = []
        self.rows: NDArray[np.bool_] | None = None
        self.columns: NDArray[np.bool_] | None = None

    @property
    def stored_bytes(self) -> int:
        return sum(
            own.nbytes for own in {id(own): own for own in (self.rows, self.columns)}.values() if own is not None
        )

    def flags(self, form: Any, plan: Plan, conditions: Sequence[Any]) -> list[NDArray[np.bool_] | None]:
        def of(space: Any, own: Map) -> NDArray[np.bool_] | None:
            return flags(fixed_unknowns([bc for bc in conditions if space.contains(bc.function_space)]), own)

        if list(conditions) != self.conditions:
            test, trial = form.function_spaces
            rows = of(test, plan.maps[0])
            self.columns = rows if trial is test else of(trial, plan.maps[1])
            self.rows = rows
            self.conditions = list(conditions)
        return [self.rows, self.columns]


class Lifting:
    """The jobs of a bilinear form over the entities that have a fixed column, for the last conditions that it saw."""

    def __init__(self) -> None:
        self.unknowns: NDArray[np.int32] = np.empty(0, np.int32)
        self.is_fixed: NDArray[np.bool_] | None = None
        self.jobs: dict[tuple[Any, int], Job] = {}

    @property
    def stored_bytes(self) -> int:
        of_flags = 0 if self.is_fixed is None else self.is_fixed.nbytes
        return self.unknowns.nbytes + of_flags + sum(job.entities.stored_bytes for job in self.jobs.values())

    def follow(self, plan: Plan, conditions: Sequence[Any]) -> None:
        unknowns = fixed_unknowns(conditions)
        if np.array_equal(unknowns, self.unknowns):
            return
        columns = plan.maps[1]
        is_fixed = flags(unknowns, columns)
        jobs = {}
        if is_fixed is not None:
            has_fixed = cells_with(is_fixed, columns)
            for key, job in plan.jobs.items():
                cells = job.entities.cells
                is_kept = has_fixed if cells is None else has_fixed[cells[:, :, 0]].any(axis=1)
                jobs[key] = job.over(job.entities.where(is_kept))
        self.unknowns = unknowns
        self.is_fixed = is_fixed
        self.jobs = jobs

    def values(self, plan: Plan, conditions: Sequence[Any], known: NDArray | None, scale: complex) -> NDArray:
        """Return `scale * (g - known)` at the fixed unknowns."""
        values = np.zeros(plan.maps[1].size, plan.dtype)
        for condition in conditions:
            condition.set(values, None, 1)
        fixed = values[self.unknowns] if known is None else values[self.unknowns] - known[self.unknowns]
        values[self.unknowns] = plan.dtype.type(scale) * fixed
        return values


def cells_with(is_fixed: NDArray[np.bool_], columns: Map) -> NDArray[np.bool_]:
    node_has_fixed = np.zeros(columns.node_count, np.bool_)
    node_has_fixed[np.flatnonzero(is_fixed) // columns.block] = True
    has_fixed = np.zeros(len(columns.nodes), np.bool_)
    for nodes in columns.nodes.T:
        has_fixed |= node_has_fixed[nodes]
    return has_fixed
