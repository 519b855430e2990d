"""The loop over the mesh in Firedrake. It stands in for the generated wrapper, and PyOP2 still does all else."""

import ctypes
import functools
import time
from collections.abc import Callable, Hashable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from firedrake import tsfc_interface
from numpy.typing import NDArray
from petsc4py import PETSc
from pyop2 import op2
from pyop2.global_kernel import compile_global_kernel
from pyop2.parloop import DatParloopArg, GlobalParloopArg, MatParloopArg
from pyop2.types.mat import MatBlock

from cortado._firedrake_kernels import OptimizedKernel
from cortado._loop import NotUnderstood, abi, driver, entities, entry
from cortado._loop.entities import Entities
from cortado._loop.job import Field, Job, uniform
from cortado._loop.maps import Map
from cortado._loop.petsc_matrix import Target, global_indices
from cortado._origin import caller_of
from cortado._usage import MESH_LOOP, Route, Usage, usage_of

ATTRIBUTE = "_cortado_entities"


def with_the_loop(build: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(build)
    def wrapper(builder: Any, tensor: Any) -> Any:
        parloop = build(builder, tensor)
        if isinstance(parloop.local_kernel, OptimizedKernel):
            form = builder._form
            parloop.__class__ = MeshLoop
            parloop.begin(usage_of(caller_of(form), len(form.arguments()), form.signature()))
        return parloop

    return wrapper


class MeshLoop(op2.Parloop):
    def begin(self, usage: Usage) -> None:
        self.usage = usage
        if self.local_kernel.outcome not in usage.outcomes:
            usage.outcomes = [*usage.outcomes, self.local_kernel.outcome]
        self.route = MESH_LOOP
        # For each part of the entities, and for the data that `self.inputs` names.
        self.jobs: dict[tuple[int, int], Job | str] = {}
        self.inputs: Hashable = None
        self.fixed: list[NDArray[np.bool_] | None] = [None, None]

    def __call__(self) -> None:
        # It is collective, so every rank compiles, whichever route each then takes.
        self.wrapper = compile_global_kernel(self.global_kernel, self.comm)
        start = time.perf_counter()
        super().__call__()
        self.usage.count(self.route, time.perf_counter() - start)

    def _compute(self, part: Any) -> None:
        if not part.size:
            return
        PETSc.Log.logFlops(part.size * self.num_flops)
        try:
            with self._compute_event():
                self.route = self.add(self.job(part))
        except NotUnderstood as reason:
            self.route = Route(is_mesh_loop=False, reason=str(reason))
        if not self.route.is_mesh_loop:
            self.wrapper(part.offset, part.offset + part.size, *self.arglist)

    def job(self, part: Any) -> Job:
        inputs = tuple(argument._kernel_args_ for argument in self.arguments[1:])
        if inputs != self.inputs:
            self.jobs = {}
            self.inputs = inputs
        key = part.offset, part.size
        if key not in self.jobs:
            try:
                self.jobs[key] = self.new_job(part)
            except NotUnderstood as reason:
                self.jobs[key] = str(reason)
        job = self.jobs[key]
        if isinstance(job, str):
            raise NotUnderstood(job)
        return job

    def new_job(self, part: Any) -> Job:
        if self.iterset._extruded:
            raise NotUnderstood("the mesh is extruded")
        symbol = entry.symbol_at(ctypes.cast(self.wrapper, ctypes.c_void_p).value)
        kernel = symbol and entry.in_library(symbol[0], self.local_kernel.name)
        if kernel is None:
            raise NotUnderstood(self.local_kernel.outcome.why_no_loop())

        fields, selectors = [], []
        for parameter, argument in enumerate(self.arguments[1:], start=1):
            if kernel.parameters[parameter].parts:
                is_doubled = getattr(self.global_kernel.arguments[parameter], "double", False)
                fields += fields_of(parameter, argument, kernel.parameters[parameter].size, is_doubled)
            elif is_plain_dat(argument) and argument.map_ is None:
                selectors.append(argument.data)
            else:
                raise NotUnderstood("a kernel reads integers through a map")
        chosen = entities_of(self.iterset, part, selectors, kernel.lanes)
        self.usage.keeps([chosen])
        loop = driver.load(Path(tsfc_interface._cachedir), kernel.real_bytes)
        return Job(loop, kernel, chosen, fields, output_maps(self.arguments[0]))

    def add(self, job: Job) -> Route:
        output = self.arguments[0]
        if isinstance(output, MatParloopArg):
            return self.add_to_matrix(job, output)
        values = output.data._data
        if any(np.may_share_memory(values, field.values) for field in job.fields):
            raise NotUnderstood("the tensor is one of the form's coefficients")
        job.add_to_array(abi.VECTOR if job.maps else abi.SCALAR, values)
        return MESH_LOOP

    def add_to_matrix(self, job: Job, output: Any) -> Route:
        block = output.data
        if block.handle.getType() == "is" or (isinstance(block, MatBlock) and block._parent.mat_type == "is"):
            raise NotUnderstood("the matrix is of type is")
        if isinstance(block, MatBlock):
            whole, numberings = block._parent.handle, block.local_to_global_maps
        else:
            whole, numberings = block.handle, [dataset.lgmap for dataset in block.sparsity.dsets]
        is_unrolled = self.global_kernel.arguments[0].unroll
        target = Target(block.handle, whole, numberings, job.maps, inserts_nodes=not is_unrolled)
        added = target.add([job], *self.fixed_in(job))
        self.usage.keeps(added.positions)
        return Route(is_mesh_loop=True, reason=added.detour)

    def fixed_in(self, job: Job) -> list[NDArray[np.bool_] | None]:
        """Firedrake drops a row or a column by numbering it -1, and builds those numberings with the loop."""
        numberings = self.arguments[0].lgmaps
        if numberings and self.fixed[0] is None:
            self.fixed = [global_indices(*pair) < 0 for pair in zip(numberings[0], job.maps, strict=True)]
        return self.fixed


def is_plain_dat(argument: Any) -> bool:
    return type(argument) is DatParloopArg and type(argument.data) is op2.Dat


def map_of(own: Any, block: int) -> Map:
    # The rows of the halo may have gaps, and no loop visits them.
    nodes = own.values_with_halo[: own.iterset.size]
    if type(own) is not op2.Map or nodes.dtype != np.int32 or not nodes.flags.c_contiguous or nodes.min(initial=0) < 0:
        raise NotUnderstood("a map is composed, has gaps, or has indices of 64 bits")
    return Map(nodes, node_count=own.toset.total_size, block=block)


def fields_of(parameter: int, argument: Any, needed: int, is_doubled: bool) -> list[Field]:
    """On an interior facet, PyOP2 doubles a real coefficient so that each side has one."""
    field = field_of(parameter, argument)
    size = field.map.unknowns_of_a_cell if field.map else field.components
    fields = [field, replace(field, offset=size)] if is_doubled else [field]
    if needed > size * len(fields):
        raise NotUnderstood("a kernel reads more of an argument than its map gives")
    return fields


def field_of(parameter: int, argument: Any) -> Field:
    if type(argument) is GlobalParloopArg:
        return uniform(parameter, argument.data._data)
    if not is_plain_dat(argument):
        raise NotUnderstood("a coefficient is a view, or is mixed")
    data = argument.data
    if argument.map_ is None:
        return Field(parameter, data._data, abi.BY_ENTITY, data.cdim)
    return Field(parameter, data._data, abi.BY_MAP, data.cdim, map_of(argument.map_, data.cdim))


def output_maps(output: Any) -> list[Map]:
    if type(output) is MatParloopArg:
        return [map_of(own, block) for own, block in zip(output.maps, output.data.dims[0][0], strict=True)]
    if is_plain_dat(output) and output.map_ is not None:
        return [map_of(output.map_, output.data.cdim)]
    if type(output) is GlobalParloopArg and output.data._data.size == 1:
        return []
    raise NotUnderstood("the tensor is a view, or is mixed")


def entities_of(iterset: Any, part: Any, selectors: list[Any], lanes: int) -> Entities:
    """The set keeps them, so that every form on it shares their order and their positions in a matrix."""
    known = vars(iterset).setdefault(ATTRIBUTE, {})
    key = part.offset, part.size, tuple(selectors), lanes if selectors else None
    if key not in known:
        end = part.offset + part.size
        if isinstance(iterset, op2.Subset):
            chosen = iterset.indices[part.offset : end].astype(np.int32, copy=False)
        else:
            chosen = np.arange(part.offset, end, dtype=np.int32) if part.offset else None
        count = end if chosen is None else int(chosen.max()) + 1
        rows = [own._data.reshape(len(own._data), -1)[:count] for own in selectors]
        known[key] = entities.grouped(count, None, rows, lanes, chosen)
    return known[key]
