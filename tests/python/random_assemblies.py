"""Random meshes, spaces and forms for DOLFINx. Every rank draws the same from the same seed."""

import random
from dataclasses import dataclass
from typing import Any

from mpi4py import MPI  # isort: skip  # DOLFINx needs it first.

import basix
import basix.ufl
import numpy as np
import ufl
from dolfinx import fem, graph, mesh

SIMPLICES = ("interval", "triangle", "tetrahedron")
CELLS = ("interval", "triangle", "triangle", "quadrilateral", "tetrahedron", "tetrahedron", "hexahedron")
# For each dimension, the most cells along one side.
SIDES = {1: 40, 2: 6, 3: 3}


def grid(cell: str, counts: list[int], real: Any) -> tuple[np.ndarray, np.ndarray]:
    """Return the vertices of each cell, and their coordinates."""
    kind = mesh.CellType[cell]
    create = [mesh.create_unit_interval, mesh.create_unit_square, mesh.create_unit_cube][len(counts) - 1]
    whole = create(MPI.COMM_SELF, *counts, *([kind] if len(counts) > 1 else []), dtype=real)
    return whole.geometry.dofmaps[0].copy(), whole.geometry.x[:, : len(counts)].copy()


def with_midpoints(cell: str, cells: np.ndarray, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Add the nodes of degree 2, one on each edge, and on each face and body that is no simplex."""
    topology = basix.topology(basix.CellType[cell])
    parts = [part for dimension in topology[1 : 2 if cell in SIMPLICES else None] for part in dimension]
    numbers: dict[tuple[int, ...], int] = {}
    added = [[numbers.setdefault(tuple(sorted(own[part])), len(numbers)) for part in parts] for own in cells]
    middles = np.array([points[list(vertices)].mean(axis=0) for vertices in numbers])
    return np.hstack([cells, len(points) + np.array(added)]), np.vstack([points, middles])


def random_mesh(draw: random.Random, real: Any, comm: Any) -> Any:
    cell = draw.choice(CELLS)
    dimension = mesh.cell_dim(mesh.CellType[cell])
    cells, points = grid(cell, [draw.randint(1, SIDES[dimension]) for _ in range(dimension)], real)
    # Shuffled vertices give the edges and faces every orientation.
    numbers = np.array(draw.sample(range(len(points)), len(points)))
    cells, points = numbers[cells], points[np.argsort(numbers)]
    if cell in SIMPLICES:
        cells = np.array([draw.sample(list(own), len(own)) for own in cells])
    degree = draw.choice([1, 1, 1, 2])
    if degree == 2:
        cells, points = with_midpoints(cell, cells, points)
    points = (points + 0.02 * np.sin(3 * points[:, ::-1] + 1)).astype(real)

    # Cells go to ranks at random, or all to one, which leaves the others with none.
    owners = [draw.randrange(comm.size) for _ in cells] if draw.random() < 0.6 else [comm.size - 1] * len(cells)
    element = basix.ufl.element("P", cell, degree, shape=(dimension,), dtype=real)
    first = slice(None) if comm.rank == 0 else slice(0)
    partitioner = with_ghosts(cell, cells, owners, first)
    return mesh.create_mesh(comm, cells[first].astype(np.int64), ufl.Mesh(element), points[first], partitioner)


def with_ghosts(cell: str, cells: np.ndarray, owners: list[int], mine: slice) -> Any:
    """Return a partitioner that also sends each cell to the owners of its neighbours."""
    facets = basix.topology(basix.CellType[cell])[-2]
    keys = [[tuple(sorted(own[facet])) for facet in facets] for own in cells]
    ranks_at: dict[tuple[int, ...], set[int]] = {}
    for own, owner in zip(keys, owners, strict=True):
        for key in own:
            ranks_at.setdefault(key, set()).add(owner)
    targets = [
        [owner, *sorted(set().union(*(ranks_at[key] for key in own)) - {owner})]
        for own, owner in zip(keys, owners, strict=True)
    ][mine]
    offsets = np.cumsum([0, *map(len, targets)], dtype=np.int32)
    flat = np.array([rank for own in targets for rank in own], np.int32)
    return lambda *_: graph.adjacencylist(flat, offsets)._cpp_object


def random_element(draw: random.Random, domain: Any, *, may_mix: bool = True) -> Any:
    cell, dimension = domain.basix_cell(), domain.geometry.dim
    is_simplex = cell.name in SIMPLICES
    degree = draw.randint(1, 2 if dimension == 3 else 3)
    kinds = ["P", "P", "DG", "vector"] + ["edge", "face"] * (dimension > 1) + ["mixed"] * may_mix
    kind = draw.choice(kinds)
    real = domain.geometry.x.dtype
    if cell.name == "hexahedron" and kind != "P":
        degree = 1
    if kind == "mixed":
        return basix.ufl.mixed_element([random_element(draw, domain, may_mix=False) for _ in range(2)])
    if kind == "vector":
        return basix.ufl.element("P", cell, min(degree, 2), shape=(draw.randint(2, 4),), dtype=real)
    if kind == "DG":
        return basix.ufl.element("DG", cell, degree - 1, dtype=real)
    family = {"P": "P", "edge": "N1E", "face": "RT" if is_simplex or dimension == 2 else "NCF"}[kind]
    return basix.ufl.element(family, cell, degree, dtype=real)


def fill(function: Any, draw: random.Random) -> None:
    values = np.random.default_rng(draw.getrandbits(32) + MPI.COMM_WORLD.rank).uniform(
        -1, 1, (2, function.x.array.size)
    )
    is_complex = np.iscomplexobj(function.x.array)
    function.x.array[:] = values[0] + 1j * values[1] if is_complex else values[0]
    function.x.scatter_forward()


def weighted(value: Any, draw: random.Random) -> Any:
    """Return a scalar that every component of `value` has a part in."""
    return (
        sum(draw.choice([1, 2, -1.5]) * value[at] for at in np.ndindex(value.ufl_shape)) if value.ufl_shape else value
    )


@dataclass
class Problem:
    """The data that forms on one mesh share."""

    draw: random.Random
    domain: Any
    dtype: Any

    def __post_init__(self) -> None:
        spaces = [self.space() for _ in range(2)]
        self.fields = [fem.Function(space, dtype=self.dtype) for space in spaces]
        self.constant = fem.Constant(self.domain, np.array([0.5, 2], self.dtype))
        for field in self.fields:
            fill(field, self.draw)
        dimension = self.domain.topology.dim
        self.cell_tags = self.tags(dimension)
        self.facet_tags = self.tags(dimension - 1)

    def space(self) -> Any:
        return fem.functionspace(self.domain, random_element(self.draw, self.domain))

    def tags(self, dimension: int) -> Any:
        topology = self.domain.topology
        topology.create_entities(dimension)
        topology.create_connectivity(dimension, topology.dim)
        numbering = topology.index_map(dimension)
        entities = np.arange(numbering.size_local + numbering.num_ghosts, dtype=np.int32)
        values = numbering.local_to_global(entities) % 3
        return mesh.meshtags(self.domain, dimension, entities, values.astype(np.int32))

    def factor(self) -> Any:
        draw = self.draw
        field = weighted(draw.choice(self.fields), draw)
        position = ufl.SpatialCoordinate(self.domain)[0]
        switch = ufl.conditional(ufl.real(field) > 0.1, self.constant[0], position)
        choices = [field, field * field + position, self.constant[1], ufl.exp(0.2 * field), abs(field), switch]
        return draw.choice(choices)

    def operand(self, argument: Any, side: str | None) -> Any:
        is_constant = argument.ufl_element().embedded_superdegree == 0
        value = ufl.grad(argument) if self.draw.random() < 0.4 and not is_constant else argument
        return weighted(value(side) if side else value, self.draw)

    def integral(self, arguments: list[Any], kind: str) -> Any:
        draw = self.draw
        tags = self.cell_tags if kind == "dx" else self.facet_tags
        subdomain = draw.choice(["everywhere", "everywhere", 1, (0, 2)])
        measure = ufl.Measure(kind, self.domain, subdomain, {"quadrature_degree": draw.randint(1, 3)}, tags)

        def side() -> str | None:
            return draw.choice("+-") if kind == "dS" else None

        integrand = self.factor()
        if kind != "dx" and draw.random() < 0.5:
            integrand *= ufl.FacetNormal(self.domain)[0]
        integrand = integrand(side()) if kind == "dS" else integrand
        for number, argument in enumerate(arguments):
            operand = self.operand(argument, side())
            integrand *= ufl.conj(operand) if number == 0 else operand
        return integrand * measure

    def form(self, spaces: list[Any]) -> Any:
        arguments = [ufl.Argument(space, number) for number, space in enumerate(spaces)]
        kinds = ["dx", *self.draw.sample(["dx", "ds", "dS"], self.draw.randint(0, 2))]
        return sum(self.integral(arguments, kind) for kind in kinds)

    def conditions(self, spaces: list[Any]) -> list[Any]:
        return [self.condition(space) for space in spaces for _ in range(self.draw.randint(0, 2))]

    def condition(self, space: Any) -> Any:
        draw = self.draw
        cells = self.cell_tags.find(draw.randrange(3))
        dimension = self.domain.topology.dim
        self.domain.topology.create_connectivity(dimension, dimension)
        if space.num_sub_spaces and draw.random() < 0.5:
            part = space.sub(draw.randrange(space.num_sub_spaces))
            collapsed = part.collapse()[0]
            value = fem.Function(collapsed, dtype=self.dtype)
            fill(value, draw)
            return fem.dirichletbc(value, fem.locate_dofs_topological((part, collapsed), dimension, cells), part)
        value = fem.Function(space, dtype=self.dtype)
        fill(value, draw)
        return fem.dirichletbc(value, fem.locate_dofs_topological(space, dimension, cells))

    def change(self) -> None:
        """Change in place something that a script may."""
        choice = self.draw.randrange(4)
        if choice == 0:
            self.constant.value = self.constant.value[::-1] * 1.1
        elif choice == 1:
            points = self.domain.geometry.x[:, : self.domain.geometry.dim]
            points *= 1 + 0.01 * points[:, ::-1]
        else:
            fill(self.draw.choice(self.fields), self.draw)
