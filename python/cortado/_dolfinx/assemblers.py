"""The loop in place of DOLFINx's C++ assemblers. Each raises NotUnderstood only before it has added anything."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cortado._dolfinx.forms import MatrixState, State, for_the_loop, matrix_states, pack_those_that_read
from cortado._dolfinx.plan import Plan
from cortado._loop import NotUnderstood, abi
from cortado._loop.job import Job, check_size
from cortado._loop.positions import Placement, Store
from cortado._usage import MESH_LOOP, Route


def plan_of_rank(state: State, rank: int) -> Plan:
    plan = state.plan()
    if len(plan.maps) != rank:
        raise NotUnderstood(f"the form has rank {len(plan.maps)}")
    return plan


def jobs_of(plan: Plan, constants: NDArray, coefficients: Any) -> list[Job]:
    return plan.prepared(plan.jobs, constants, for_the_loop(coefficients))


def scalar(state: State, constants: NDArray, coefficients: Any) -> tuple[Route, complex]:
    plan = plan_of_rank(state, 0)
    total = np.zeros(1, plan.dtype)
    for job in jobs_of(plan, constants, coefficients):
        job.add_to_array(abi.SCALAR, total)
    return MESH_LOOP, total.item()


def check_vector(plan: Plan, vector: NDArray) -> None:
    if not (plan.is_plain(vector, 1) and vector.flags.writeable):
        raise NotUnderstood("the vector is not a plain array of the form's type")
    check_size(vector.size, "vector", plan.maps[0], plan.jobs.values())


def vector(state: State, target: NDArray, constants: NDArray, coefficients: Any) -> tuple[Route, None]:
    plan = plan_of_rank(state, 1)
    check_vector(plan, target)
    pack_those_that_read(target, coefficients)
    for job in jobs_of(plan, constants, coefficients):
        job.add_to_array(abi.VECTOR, target)
    return MESH_LOOP, None


def lifting(
    state: State,
    target: NDArray,
    constants: NDArray,
    coefficients: Any,
    conditions: Sequence[Any],
    known: NDArray | None,
    scale: complex,
) -> tuple[Route, None]:
    plan = plan_of_rank(state, 2)
    check_vector(plan, target)
    if known is not None and not plan.is_plain(known, 1):
        raise NotUnderstood("x0 is not a plain array of the form's type")
    pack_those_that_read(target, coefficients)
    state.lifting.follow(plan, conditions)
    state.usage.keeps([state.lifting])
    is_fixed = state.lifting.is_fixed
    if is_fixed is not None:
        values = state.lifting.values(plan, conditions, known, scale)
        for job in plan.prepared(state.lifting.jobs, constants, for_the_loop(coefficients)):
            job.lift(target, is_fixed, values)
    return MESH_LOOP, None


def csr_matrix(
    state: State, matrix: Any, constants: NDArray, coefficients: Any, conditions: Sequence[Any]
) -> tuple[Route, None]:
    plan = plan_of_rank(state, 2)
    rows, columns = plan.maps
    values, indices, starts = matrix.data, matrix.indices, matrix.indptr
    blocks = list(matrix.bs)
    if values.dtype != plan.dtype or plan.blocks[0] != plan.blocks[1] or blocks not in ([1, 1], plan.blocks):
        raise NotUnderstood("the matrix has other blocks or scalars than the form")
    jobs = jobs_of(plan, constants, coefficients)

    own = abi.Rows(abi.address(values), abi.address(indices), None, abi.address(starts), len(starts) - 1, len(indices))
    described = abi.Matrix(own=own)
    placement = Placement(0, rows.node_count, 0, columns.node_count, np.empty(0, np.int32), blocks != [1, 1])
    placement.describe_in(described)
    kept = matrix_states.get(id(matrix)) or MatrixState()
    # A MatrixCSR never changes its pattern.
    kept.store = kept.store or Store(identity=None, matrix_bytes=values.nbytes + indices.nbytes + starts.nbytes)
    positions = [kept.store.positions(job, placement, described) for job in jobs]
    if obstacle := next((own.obstacle for own in positions if own.obstacle), None):
        raise RuntimeError(f"cortado cannot assemble this form: {obstacle}")
    fixed = state.fixed.flags(state.form, plan, conditions)
    state.usage.keeps([*positions, state.fixed])
    for job, located in zip(jobs, positions, strict=True):
        located.describe_in(described)
        job.add_to_matrix(described, *fixed)
    return MESH_LOOP, None


def petsc_matrix(
    state: State,
    view: Any,
    whole: Any,
    constants: NDArray,
    coefficients: Any,
    conditions: Sequence[Any],
    unrolled: bool,
) -> tuple[Route, None]:
    """`view` is `whole`, or one of its blocks."""
    # Importing petsc4py starts PETSc, which a script that uses MatrixCSR has not asked for.
    from petsc4py import PETSc

    from cortado._loop.petsc_matrix import Target

    plan = plan_of_rank(state, 2)
    if plan.dtype != PETSc.ScalarType:
        raise NotUnderstood("PETSc has other scalars than the form")
    jobs = jobs_of(plan, constants, coefficients)
    numberings = view.getLGMap()
    if not unrolled and [own and own.getBlockSize() for own in numberings] != plan.blocks:
        raise NotUnderstood("the matrix has no local numbering in the form's blocks")
    inserts_nodes = not unrolled and plan.blocks == [own.block for own in plan.maps]
    target = Target(view, whole, numberings, plan.maps, inserts_nodes=inserts_nodes)
    added = target.add(jobs, *state.fixed.flags(state.form, plan, conditions))
    state.usage.keeps([*added.positions, state.fixed])
    return Route(is_mesh_loop=True, reason=added.detour), None
