"""A form of DOLFINx as jobs of the loop. It keeps indices and refers to the form's arrays, so it cannot go stale."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import basix
import numpy as np
from dolfinx.fem import IntegralType
from numpy.typing import NDArray

from cortado._dolfinx.spaces import Maps
from cortado._loop import NotUnderstood, abi, entities, entry
from cortado._loop.driver import Driver
from cortado._loop.entities import Entities
from cortado._loop.job import Field, Job, uniform

# The parameters of a UFCx kernel.
COEFFICIENTS, CONSTANTS, COORDINATES = 1, 2, 3
# The first fields of every job. Its coefficients follow.
CONSTANTS_FIELD = 0
FIXED_FIELDS = 2
SIDES = {IntegralType.cell: 1, IntegralType.exterior_facet: 1, IntegralType.interior_facet: 2}

Packed = Mapping[tuple[Any, int], NDArray]


@dataclass(frozen=True)
class Compiled:
    """What FFCx made of a form. `reasons` says, by a kernel's name, why it has no loop."""

    ufcx_form: Any
    ffi: Any
    driver: Driver
    reasons: Mapping[str, str]


class Plan:
    def __init__(self, form: Any, compiled: Compiled) -> None:
        self.dtype = np.dtype(form.dtype)
        mesh = form.mesh
        if len(mesh.topology.cell_types) != 1:
            raise NotUnderstood("the mesh has cells of several shapes")
        maps = Maps(mesh)
        self.maps = [maps.of(space, keeps_blocks=form.rank == 2) for space in form.function_spaces]
        self.blocks = [space.dofmap.bs for space in form.function_spaces]
        self.coefficients = [(function.x.array, maps.of(function.function_space)) for function in form.coefficients]
        self.extents = [(own.ctypes.data, own.ctypes.data + own.nbytes) for own, _ in self.coefficients]
        coordinates = Field(COORDINATES, mesh.geometry.x, abi.BY_MAP, mesh.geometry.dim, maps.geometry)
        if coordinates.values.dtype != np.finfo(self.dtype).dtype:
            raise NotUnderstood("the mesh and the form differ in precision")
        fixed_fields = [uniform(CONSTANTS, np.empty(0, self.dtype)), coordinates]

        self.jobs: dict[tuple[Any, int], Job] = {}
        for key, integral in integrals_of(form, compiled.ufcx_form).items():
            kernel = kernel_of(integral, self.dtype, compiled)
            fields = fixed_fields + self.coefficient_fields(integral, SIDES[key[0]])
            self.jobs[key] = Job(compiled.driver, kernel, entities_of(form, *key, kernel.lanes), fields, self.maps)

    def coefficient_fields(self, integral: Any, sides: int) -> list[Field]:
        fields = []
        offset = 0
        for number, (values, own) in enumerate(self.coefficients):
            if integral.enabled_coefficients[number]:
                fields.append(Field(COEFFICIENTS, values, abi.BY_MAP, own.block, own, offset))
            offset += sides * own.unknowns_of_a_cell
        return fields

    def reads(self, first: int, end: int) -> bool:
        """Tell whether a coefficient lies between these addresses."""
        for own_first, own_end in self.extents:
            if own_first < end and first < own_end:
                return True
        return False

    def is_plain(self, array: object, dimensions: int) -> bool:
        """Tell whether DOLFINx would take `array` as it is."""
        if not isinstance(array, np.ndarray):
            return False
        return array.dtype == self.dtype and array.ndim == dimensions and array.flags.c_contiguous

    def prepared(self, jobs: Mapping[tuple[Any, int], Job], constants: NDArray, packed: Packed | None) -> list[Job]:
        """Return `jobs` with this call's constants, and with the script's own coefficients if it has packed them."""
        if not self.is_plain(constants, 1):
            raise NotUnderstood("the constants are not a plain array of the form's type")
        ready = [job if packed is None else self.reading(job, packed.get(key)) for key, job in jobs.items()]
        address = abi.address(constants) if constants.size else None
        for job in ready:
            job.replace_uniform(CONSTANTS_FIELD, address, constants.size)
        return ready

    def reading(self, job: Job, packed: NDArray | None) -> Job:
        if packed is None or not self.is_plain(packed, 2):
            raise NotUnderstood("the packed coefficients are not plain arrays of the form's type")
        field = Field(COEFFICIENTS, packed, abi.BY_ENTITY, job.entities.sides * packed.shape[1])
        return job.reading([*job.fields[:FIXED_FIELDS], field])


def integrals_of(form: Any, ufcx_form: Any) -> dict[tuple[Any, int], Any]:
    """Return FFCx's integrals, keyed and ordered as DOLFINx has them."""
    integrals: dict[tuple[Any, int], Any] = {}
    for kind in IntegralType:
        first, end = (ufcx_form.form_integral_offsets[kind.value + step] for step in (0, 1))
        if first == end:
            continue
        if kind not in SIDES:
            raise NotUnderstood(f"the form has a {kind.name} integral")
        if kind != IntegralType.cell and form.mesh.topology.cell_type.name in ("prism", "pyramid"):
            raise NotUnderstood("the mesh has facets of several shapes")
        if form.num_integrals(kind, 0) != end - first:
            raise NotUnderstood("a subdomain of the form was not given")
        integrals |= {(kind, number): ufcx_form.form_integrals[first + number] for number in range(end - first)}
    return integrals


def kernel_of(integral: Any, dtype: np.dtype, compiled: Compiled) -> abi.Kernel:
    function = getattr(integral, f"tabulate_tensor_{dtype.name}")
    symbol = entry.symbol_at(int(compiled.ffi.cast("uintptr_t", function)))
    if symbol is None:
        raise NotUnderstood("a kernel of the form is not FFCx's")
    library, name = symbol
    kernel = entry.in_library(library, name)
    if kernel is None:
        raise NotUnderstood(compiled.reasons.get(name, "a kernel of the form was left unchanged"))
    return kernel


def entities_of(form: Any, kind: Any, number: int, lanes: int) -> Entities:
    domain = form.domains(kind, number)
    count = len(domain)
    if kind == IntegralType.cell:
        is_every_cell = np.array_equal(domain, np.arange(count, dtype=np.int32))
        return entities.in_one_group(count, None if is_every_cell else domain.reshape(count, 1, 1))

    pairs = domain.reshape(count, SIDES[kind], 2)
    cells, local_facets = pairs[:, :, 0], pairs[:, :, 1]
    permutations = np.zeros(cells.shape, np.uint8)
    topology = form.mesh.topology
    facets_of_a_cell = len(topology_of(topology)[-2])
    if count and not 0 <= local_facets.min() <= local_facets.max() < facets_of_a_cell:
        raise ValueError("an integration domain names a facet that its cell does not have")
    if form.needs_facet_permutations:
        topology.create_entity_permutations()
        permutations = topology.get_facet_permutations()[cells.astype(np.int64) * facets_of_a_cell + local_facets]
    return entities.grouped(count, pairs, [local_facets, permutations], lanes)


def topology_of(topology: Any) -> list[list[list[int]]]:
    return basix.topology(basix.CellType[topology.cell_type.name])
