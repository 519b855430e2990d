"""A form's kernel on the states that it meets in use, and whether another kernel is wrong there."""

import ctypes
import re
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

import harness

from physics import Case, Field

CELLS = 24
# Coefficients, constants and coordinates.
Data = list[np.ndarray]
PointFunction = Callable[[np.ndarray], np.ndarray]


def nodal(element: Any, values: PointFunction, start: int = 0) -> np.ndarray:
    """Interpolate `values`, a function of the reference point, into a possibly mixed element."""
    if element.is_mixed:
        parts = element.sub_elements
        starts = np.cumsum([start] + [part.reference_value_size for part in parts[:-1]])
        return np.concatenate([nodal(part, values, at) for part, at in zip(parts, starts, strict=True)])
    scalar = element.sub_elements[0] if element.sub_elements else element
    points = scalar.custom_quadrature()[0] if scalar.is_quadrature else scalar.basix_element.points
    table = np.array([values(point)[start : start + element.reference_value_size] for point in points])
    if scalar.is_quadrature or scalar.basix_element.interpolation_is_identity:
        return table.ravel()
    matrix = scalar.basix_element.interpolation_matrix
    return (matrix @ table).ravel() if scalar.basix_element.value_size == 1 else matrix @ table.T.ravel()


def block_labels(form: Any, sides: int) -> np.ndarray:
    """For each entry of the tensor, a number that names the parts of the mixed spaces that it couples."""
    labels = np.zeros(1, int)
    for element in (argument.ufl_element() for argument in form.arguments()):
        sizes = [part.dim for part in element.sub_elements] if element.is_mixed else [element.dim]
        fields = np.tile(np.repeat(np.arange(len(sizes)), sizes), sides)
        labels = np.add.outer(100 * labels, fields).ravel()
    return labels


def widened(array: np.ndarray) -> np.ndarray:
    return array.astype(np.clongdouble if array.dtype.kind == "c" else np.longdouble)


class Trial:
    def __init__(self, case: Case) -> None:
        self.case, self.form = case, case.build()
        self.code = harness.ffcx_code(self.form, **case.options)
        (self.name,) = set(harness.KERNEL.findall(self.code))
        self.scalar = np.dtype(str(case.options.get("scalar_type", "float64")))
        self.sides = 2 if self.form.integrals()[0].integral_type() == "interior_facet" else 1
        used = re.search(r"original_coefficient_position\w*\[\d*\] = \{([^}]*)\}", self.code)
        self.used = [int(at) for at in used[1].split(",")] if used else []
        self.blocks = block_labels(self.form, self.sides)
        self.cells = {state: [self.data(state, cell) for cell in range(CELLS)] for state in case.states}

    def kernel(self, code: str, flags: str) -> Any:
        return getattr(harness.build(code, flags), self.name)

    def data(self, state: str, cell: int) -> Data:
        """Every other cell has its edges along the axes."""
        rng, size, domain = np.random.default_rng(cell), self.case.cell_size, self.form.ufl_domain()
        nodes = domain.ufl_coordinate_element().sub_elements[0].basix_element.points
        inside = np.arange(3) < domain.geometric_dimension
        edges = np.eye(3, nodes.shape[1]) + cell % 2 * inside[:, None] * rng.uniform(-0.2, 0.2, (3, nodes.shape[1]))
        corner = inside * (self.case.origin / size + rng.integers(1, 10, 3))
        slopes, phases = rng.normal(0, 0.5, (8, 3)) / size, rng.uniform(0, 6, 8)

        def in_cell(point: np.ndarray) -> np.ndarray:
            return size * (corner + edges @ point)

        def in_neighbour(point: np.ndarray) -> np.ndarray:
            return in_cell(point + 0.8 * (1 - point.sum()))

        def at_points(field: Field, place: PointFunction) -> PointFunction:
            return lambda point: np.asarray(field(place(point), lambda n: np.sin(slopes @ place(point) + phases)[:n]))

        places = [in_cell, in_neighbour][: self.sides]
        elements, fields = [f.ufl_element() for f in self.form.coefficients()], self.case.states[state]
        w = [nodal(elements[at], at_points(fields[at], place)) for at in self.used for place in places]
        x = [[place(node) for node in nodes] for place in places]
        c = [constant.value for constant in self.form.constants()]
        real = np.zeros(1, self.scalar).real.dtype
        return [np.concatenate([*w, [0]]).astype(self.scalar), np.array([*c, 0], self.scalar), np.array(x, real)]

    def arguments(self, data: Data) -> list[np.ndarray]:
        tensor = np.zeros(len(self.blocks), data[0].dtype)
        return [tensor, *data, np.zeros(2, np.intc), np.zeros(2, np.uint8), data[0]]

    def tensors(self, kernel: Any, cells: list[Data]) -> np.ndarray:
        calls = [self.arguments(data) for data in cells]
        for arrays in calls:
            kernel(*(ctypes.c_void_p(array.ctypes.data) for array in arrays))
        return np.array([arrays[0] for arrays in calls])

    @cached_property
    def extended(self) -> Any:
        """The input kernel in long double: the reference for rounding error."""
        wide = re.sub(r"\b(double|float)\b", "long double", self.code.split("#include <ufcx.h>")[1])
        wide = re.sub(r"\b(exp|pow|sqrt|fabs|log)f\(", r"\1(", wide)
        return self.kernel("#include <ufcx.h>\n#include <stdlib.h>\n#include <tgmath.h>\n" + wide, "-O0 -w")

    def errors(self, actual: np.ndarray, expected: np.ndarray) -> np.ndarray:
        """For each block, the worst cell's largest difference over its largest entry."""
        with np.errstate(all="ignore"):
            difference, size = np.nan_to_num(abs(actual - expected)), np.nan_to_num(abs(expected))
            masks = [self.blocks == block for block in np.unique(self.blocks)]
            return np.array([np.nan_to_num(difference[:, m].max(1) / size[:, m].max(1)).max() for m in masks])

    def wrong(self, before: Any, after: Any) -> list[str]:
        """Describe each state where `after` is not finite as `before` is, or has over 10 times its error in a block."""
        faults, floor = [], 1000 * np.finfo(self.scalar).eps
        for state, cells in self.cells.items():
            theirs, ours = self.tensors(before, cells), self.tensors(after, cells)
            if state in self.case.edges:
                exact = theirs
            else:
                exact = self.tensors(self.extended, [[widened(array) for array in data] for data in cells])
            had, has = self.errors(theirs, exact), self.errors(ours, exact)
            if lost := (np.isfinite(theirs) & ~np.isfinite(ours)).any(axis=1).sum():
                faults.append(f"wrong at {state}: {lost} of {CELLS} cells are not finite")
            elif (worse := has > 10 * had + floor).any():
                faults.append(f"wrong at {state}: error {had[worse][0]:.0e} -> {has[worse][0]:.0e}")
        return faults
