"""The structures of `cortado header`, field for field."""

from ctypes import POINTER, Structure, addressof, c_char, c_int, c_long, c_void_p

import numpy as np
from numpy.typing import NDArray

BY_MAP, BY_ENTITY, UNIFORM = range(3)
SCALAR, VECTOR, MATRIX, LIFTING = range(4)
MOST_OTHERS = 4
# `struct cortado_group`, of which a mesh can have thousands.
GROUP = np.dtype([("first", c_long), ("end", c_long), ("others", np.uintp, MOST_OTHERS)])


def address(array: NDArray | None) -> int | None:
    if array is None:
        return None
    try:
        # This runs between assemblies with nothing in the cache, where NumPy's own way takes ten times as long.
        return addressof(c_char.from_buffer(array))  # type: ignore[arg-type]
    except (TypeError, ValueError):
        return int(array.ctypes.data)


class Parameter(Structure):
    _fields_ = [("size", c_long), ("parts", c_int)]


class Kernel(Structure):
    _fields_ = [
        ("lanes", c_int),
        ("real_bytes", c_int),
        ("tensor", c_int),
        ("parameter_count", c_int),
        ("parameters", POINTER(Parameter)),
        ("call", c_void_p),
    ]


class Entities(Structure):
    _fields_ = [
        ("cells", c_void_p),
        ("count", c_long),
        ("sides", c_int),
        ("step", c_int),
        ("order", c_void_p),
        ("order_count", c_long),
        ("groups", c_void_p),
        ("group_count", c_long),
    ]


class Transformation(Structure):
    _fields_ = [("shift", c_int), ("mask", c_int), ("size", c_int), ("unknowns", c_void_p), ("matrices", c_void_p)]


class Map(Structure):
    _fields_ = [
        ("nodes", c_void_p),
        ("cell_count", c_long),
        ("node_count", c_long),
        ("per_cell", c_int),
        ("block", c_int),
        ("transformations", POINTER(Transformation)),
        ("transformation_count", c_long),
        ("orientations", c_void_p),
    ]


class Field(Structure):
    _fields_ = [
        ("values", c_void_p),
        ("size", c_long),
        ("offset", c_long),
        ("parameter", c_int),
        ("source", c_int),
        ("components", c_int),
        ("map", Map),
    ]


class Rows(Structure):
    _fields_ = [
        ("values", c_void_p),
        ("columns", c_void_p),
        ("starts", c_void_p),
        ("long_starts", c_void_p),
        ("row_count", c_long),
        ("entry_count", c_long),
    ]


class Matrix(Structure):
    _fields_ = [
        ("own", Rows),
        ("shared", Rows),
        ("first_row", c_long),
        ("owned_rows", c_long),
        ("first_column", c_long),
        ("owned_columns", c_long),
        ("shared_columns", c_void_p),
        ("is_blocked", c_int),
        ("insert", c_void_p),
        ("insert_into", c_void_p),
        ("insert_mode", c_int),
        ("inserts_nodes", c_int),
        ("positions", c_void_p),
        ("located", c_long),
        ("position_bytes", c_int),
        ("are_by_cell", c_int),
    ]


class Job(Structure):
    _fields_ = [
        ("kernel", POINTER(Kernel)),
        ("entities", Entities),
        ("fields", POINTER(Field)),
        ("field_count", c_int),
        ("kind", c_int),
        ("rows", Map),
        ("columns", Map),
        ("values", c_void_p),
        ("size", c_long),
        ("matrix", Matrix),
        ("fixed_rows", c_void_p),
        ("fixed_columns", c_void_p),
        ("fixed_values", c_void_p),
        ("indices_are_checked", c_int),
    ]
