"""A function space of DOLFINx as a map of the loop."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import basix
import numpy as np
from numpy.typing import NDArray

from cortado._loop import NotUnderstood
from cortado._loop.maps import Map, Transformation

# A cell's orientation has three bits for each face of a solid, and then one for each edge.
FACE_BITS = 3
EDGE_BITS = 1

known_transformations: dict[tuple[int, np.dtype], list[Transformation]] = {}


class Maps:
    """The maps of one form. Spaces with the same nodes share them, so that the loop reads those once."""

    def __init__(self, mesh: Any) -> None:
        self.mesh = mesh
        points = mesh.geometry.x
        self.geometry = Map(mesh.geometry.dofmaps[0], node_count=points.shape[0], block=points.shape[1])
        self.known: list[tuple[Any, bool, Map]] = []

    def of(self, space: Any, *, keeps_blocks: bool = False) -> Map:
        """A matrix that stores blocks needs those of the space."""
        may_merge = not keeps_blocks or space.dofmap.bs == 1
        for known, was_merged, own in self.known:
            if known is space and was_merged == may_merge:
                return own
        own = map_of(space, self.mesh).sharing_with(self.geometry)
        own = own.merged() if may_merge else own
        self.known.append((space, may_merge, own))
        return own


def map_of(space: Any, mesh: Any) -> Map:
    if space.mesh.topology is not mesh.topology:
        raise NotUnderstood("the form has functions on another mesh")
    dofmap = space.dofmap
    scalars = (dofmap.index_map.size_local + dofmap.index_map.num_ghosts) * dofmap.index_map_bs
    plain = Map(dofmap.map(), node_count=scalars // dofmap.bs, block=dofmap.bs)
    if plain.unknowns_of_a_cell != space.element.space_dimension:
        raise NotUnderstood("a space's dofmap does not match its element")
    if not space.element.needs_dof_transformations:
        return plain
    transformations = list(transformations_of(space))
    mesh.topology.create_entity_permutations()
    orientations = mesh.topology.get_cell_permutation_info()
    if len(orientations) < len(plain.nodes):
        raise NotUnderstood("the mesh lacks the orientations of some cells")
    return replace(plain, transformations=transformations, orientations=orientations)


def transformations_of(space: Any) -> Iterator[Transformation]:
    element = space.element
    if not element.needs_dof_transformations:
        return
    if not element.num_sub_elements:
        yield from of_simple_element(element)
        return
    if not is_mixed(element):
        raise NotUnderstood("a blocked element needs dof transformations")
    offset = 0
    for number in range(element.num_sub_elements):
        part = space.sub([number])
        for own in transformations_of(part):
            yield replace(own, unknowns=own.unknowns + np.int32(offset))
        offset += part.element.space_dimension


def is_mixed(element: Any) -> bool:
    try:
        return element.basix_element is None
    except RuntimeError:
        return True


def of_simple_element(element: Any) -> list[Transformation]:
    """Ask DOLFINx what each edge's and face's bits do. Each acts on unknowns of its own, so they commute."""
    # The hash is the same in each precision.
    key = element.basix_element.hash(), np.dtype(element.dtype)
    if key not in known_transformations:
        topology = basix.topology(element.basix_element.cell_type)
        faces = len(topology[2]) if len(topology) == 4 else 0
        widths = [FACE_BITS] * faces + [EDGE_BITS] * len(topology[1])
        shifts = np.cumsum([0, *widths]).tolist()
        known_transformations[key] = [
            own
            for shift, width in zip(shifts, widths, strict=False)
            for own in separated(shift, np.array([matrix_of(element, bits << shift) for bits in range(1 << width)]))
        ]
    return known_transformations[key]


def matrix_of(element: Any, orientation: int) -> NDArray:
    matrix = np.eye(element.space_dimension, dtype=element.dtype)
    element.T_apply(matrix.reshape(-1), np.array([orientation], np.uint32), element.space_dimension)
    return matrix


def separated(shift: int, matrices: NDArray) -> Iterator[Transformation]:
    """Split the matrices into the smallest sets of unknowns that they mix."""
    changes = (matrices != np.eye(matrices.shape[1])).any(axis=0)
    links = changes | changes.T
    is_left = links.any(axis=0)
    while is_left.any():
        members = np.zeros_like(is_left)
        members[is_left.argmax()] = True
        while (reached := links[members].any(axis=0) & ~members).any():
            members |= reached
        is_left &= ~members
        unknowns = np.flatnonzero(members).astype(np.int32)
        yield Transformation(shift, unknowns, np.ascontiguousarray(matrices[:, unknowns][:, :, unknowns], np.float64))
