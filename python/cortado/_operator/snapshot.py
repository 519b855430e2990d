"""An operator's own copy of all that its form reads, so that it keeps one state as an assembled matrix does."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cortado._loop.job import Field


class Snapshot:
    def __init__(self, form: Any) -> None:
        points = form.ufl_domain().ufl_cargo().geometry.x
        # Parts of one mixed function have one array.
        arrays = [points, *(function.x.array for function in form.coefficients())]
        self.originals = {array.ctypes.data: array for array in arrays}
        self.constants = form.constants()
        self.copies: dict[int, NDArray] = {}
        self.constant_values: dict[Any, NDArray] = {}

    @property
    def stored_bytes(self) -> int:
        return sum(array.nbytes for array in self.originals.values())

    def take(self) -> None:
        for address, array in self.originals.items():
            if address in self.copies:
                self.copies[address][...] = array
            else:
                self.copies[address] = array.copy()
        self.constant_values = {constant: constant.value.flatten() for constant in self.constants}

    def in_place_of(self, field: Field) -> Field:
        return replace(field, values=self.copies.get(field.values.ctypes.data, field.values))

    def packed_constants(self, form: Any, dtype: np.dtype) -> NDArray:
        """`form` is made from the operator's, and so has some of its constants."""
        return np.concatenate([np.empty(0, dtype), *(self.constant_values[own] for own in form.constants())])
