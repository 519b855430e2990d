"""Finding what `--mesh-loop` wrote for a kernel, in the library that the host compiled."""

import ctypes
import functools

from cortado._loop import abi

PREFIX = "cortado_mesh_"


class Symbol(ctypes.Structure):
    """`Dl_info`."""

    _fields_ = [
        ("file", ctypes.c_char_p),
        ("file_address", ctypes.c_void_p),
        ("name", ctypes.c_char_p),
        ("address", ctypes.c_void_p),
    ]


def in_library(library: ctypes.CDLL, name: str) -> abi.Kernel | None:
    entry = getattr(library, PREFIX + name, None)
    if entry is None:
        return None
    entry.restype = ctypes.POINTER(abi.Kernel)
    kernel: abi.Kernel = entry().contents
    return kernel


@functools.cache
def symbol_at(address: int) -> tuple[ctypes.CDLL, str] | None:
    """Return the library and the name of a function. The library then stays loaded, so the answer stays true."""
    symbol = Symbol()
    is_found = ctypes.CDLL(None).dladdr(ctypes.c_void_p(address), ctypes.byref(symbol))
    if not is_found or not symbol.name or symbol.address != address:
        return None
    return ctypes.CDLL(symbol.file), symbol.name.decode()
