"""One integral over its entities, ready to run again and again."""

import ctypes
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from numpy.typing import NDArray

from cortado._loop import NotUnderstood, abi
from cortado._loop.driver import Driver
from cortado._loop.entities import Entities
from cortado._loop.maps import Map


@dataclass(frozen=True, eq=False)
class Field:
    """Data for one argument of the kernel. They are read in place, each time that the job runs."""

    parameter: int
    values: NDArray
    source: int
    components: int
    map: Map | None = None
    offset: int = 0

    def structure(self) -> abi.Field:
        return abi.Field(
            values=abi.address(self.values),
            size=self.values.size,
            offset=self.offset,
            parameter=self.parameter,
            source=self.source,
            components=self.components,
            map=self.map.structure if self.map else abi.Map(),
        )


def uniform(parameter: int, values: NDArray) -> Field:
    return Field(parameter, values, abi.UNIFORM, values.size)


class Job:
    """`maps` are those of the test and the trial function, as far as the form has them."""

    def __init__(
        self, driver: Driver, kernel: abi.Kernel, entities: Entities, fields: Sequence[Field], maps: Sequence[Map]
    ) -> None:
        self.driver = driver
        self.kernel = kernel
        self.entities = entities
        self.fields = fields
        self.maps = maps
        self.field_structures = (abi.Field * len(fields))(*(field.structure() for field in fields))
        self.structure = abi.Job(
            kernel=ctypes.pointer(kernel),
            entities=entities.structure(),
            fields=self.field_structures,
            field_count=len(fields),
        )
        for name, own in zip(("rows", "columns"), maps, strict=False):
            setattr(self.structure, name, own.structure)

    def over(self, entities: Entities) -> "Job":
        return Job(self.driver, self.kernel, entities, self.fields, self.maps)

    def reading(self, fields: Sequence[Field]) -> "Job":
        return Job(self.driver, self.kernel, self.entities, fields, self.maps)

    def replace_uniform(self, number: int, address: int | None, size: int) -> None:
        """The caller keeps the values alive while the job runs."""
        field = self.field_structures[number]
        field.values = address
        field.size = field.components = size

    def add_to_array(self, kind: int, array: NDArray) -> None:
        self.structure.values = abi.address(array)
        self.structure.size = array.size
        self.run(kind)

    def lift(self, vector: NDArray, is_fixed: NDArray, values: NDArray) -> None:
        self.structure.fixed_columns = abi.address(is_fixed)
        self.structure.fixed_values = abi.address(values)
        self.add_to_array(abi.LIFTING, vector)

    def add_to_matrix(self, matrix: abi.Matrix, fixed_rows: NDArray | None, fixed_columns: NDArray | None) -> None:
        self.structure.matrix = matrix
        self.structure.fixed_rows = abi.address(fixed_rows)
        self.structure.fixed_columns = abi.address(fixed_columns)
        self.run(abi.MATRIX)

    def locate(self, matrix: abi.Matrix) -> str | None:
        """Fill the matrix's positions. Return why the loop cannot add to its arrays, if it cannot."""
        self.structure.matrix = matrix
        self.structure.kind = abi.MATRIX
        # The rows of this matrix are new to the job.
        self.structure.indices_are_checked = False
        error = self.driver.locate(self.structure)
        self.structure.indices_are_checked = error is None
        return None if error is None else error.decode()

    def run(self, kind: int) -> None:
        self.structure.kind = kind
        if error := self.driver.assemble(self.structure):
            raise RuntimeError(f"cortado cannot assemble this form: {error.decode()}")
        # No host lets its user write to a map.
        self.structure.indices_are_checked = True


def check_size(size: int, what: str, own: Map, jobs: Iterable[Job]) -> None:
    """A tensor without the ghosts' entries may still have all that the entities touch. The host takes that one."""
    if size >= own.size:
        return
    last_node = max((int(own.nodes[job.entities.visited_cells()].max(initial=-1)) for job in jobs), default=-1)
    if size < (last_node + 1) * own.block:
        raise ValueError(f"the form has {own.size} local unknowns, and the {what} only {size}")
    raise NotUnderstood(f"the {what} has only the entries that the form touches")
