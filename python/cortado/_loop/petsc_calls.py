"""The functions of PETSc that petsc4py does not offer without a copy."""

import ctypes
from ctypes import POINTER, byref, c_double, c_int, c_int64, c_void_p
from typing import Any

import numpy as np
from numpy.typing import NDArray
from petsc4py import PETSc

from cortado._loop import abi

# The loader looks through the libraries that petsc4py is linked with, so this is the PETSc that it uses.
library = ctypes.CDLL(PETSc.__file__)

ADD_VALUES = int(PETSc.InsertMode.ADD_VALUES)
LOCAL_INFO = int(PETSc.Mat.InfoType.LOCAL)
# `MatInfo` is ten doubles, of which this is `nz_used`.
USED_ENTRIES = 2


def call(name: str, *arguments: Any) -> None:
    if status := getattr(library, name)(*arguments):
        raise PETSc.Error(status)


def function_address(name: str) -> int | None:
    return ctypes.cast(getattr(library, name), c_void_p).value


def number(name: str, handle: int) -> int:
    result = c_int64()
    call(name, c_void_p(handle), byref(result))
    return result.value


def integers(address: int | None, count: int) -> NDArray[np.int32]:
    if not address or not count:
        return np.empty(0, np.int32)
    return np.ctypeslib.as_array(ctypes.cast(address, POINTER(c_int)), (count,))


def parts(handle: int) -> tuple[int, int, int | None]:
    """Return the diagonal and the other block of an MPIAIJ matrix, and the address of the latter's global columns."""
    own, shared, columns = c_void_p(), c_void_p(), c_void_p()
    call("MatMPIAIJGetSeqAIJ", c_void_p(handle), byref(own), byref(shared), byref(columns))
    return own.value or 0, shared.value or 0, columns.value


def shape(handle: int) -> tuple[int, int]:
    rows, columns = c_int(), c_int()
    call("MatGetLocalSize", c_void_p(handle), byref(rows), byref(columns))
    return rows.value, columns.value


def compressed_rows(handle: int) -> abi.Rows:
    """Return the arrays of a SeqAIJ matrix."""
    starts, columns, values = c_void_p(), c_void_p(), c_void_p()
    call("MatSeqAIJGetCSRAndMemType", c_void_p(handle), byref(starts), byref(columns), byref(values), None)
    row_count, _ = shape(handle)
    entry_count = ctypes.cast(starts, POINTER(c_int))[row_count] if starts.value else 0
    return abi.Rows(values, columns, starts, None, row_count, entry_count)


def used_entries(handle: int) -> int:
    info = (c_double * 10)()
    call("MatGetInfo", c_void_p(handle), LOCAL_INFO, info)
    return int(info[USED_ENTRIES])


def note_new_values(handle: int) -> None:
    """Make a SeqAIJ matrix forget what it has derived from its values."""
    values = c_void_p()
    call("MatSeqAIJGetArray", c_void_p(handle), byref(values))
    call("MatSeqAIJRestoreArray", c_void_p(handle), byref(values))
