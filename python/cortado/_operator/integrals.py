"""The forms that an operator is made of, each as jobs of the loop that read its snapshot."""

from collections.abc import Mapping
from typing import Any

import ufl
from dolfinx import fem
from numpy.typing import NDArray

from cortado._dolfinx.forms import ATTRIBUTE
from cortado._loop import NotUnderstood, abi
from cortado._loop.job import Job
from cortado._operator.snapshot import Snapshot


class Integrals:
    def __init__(self, form: Any, snapshot: Snapshot, options: Mapping[str, str]) -> None:
        self.form = form
        self.snapshot = snapshot
        self.compiled = fem.form(form, form_compiler_options=dict(options))
        try:
            self.plan = getattr(self.compiled, ATTRIBUTE).plan()
        except NotUnderstood as reason:
            raise ValueError(f"cortado.operator cannot take this form, because {reason}") from None
        self.jobs = {
            key: job.reading([snapshot.in_place_of(field) for field in job.fields])
            for key, job in self.plan.jobs.items()
        }

    def prepared(self) -> list[Job]:
        self.constants = self.snapshot.packed_constants(self.form, self.plan.dtype)
        return self.plan.prepared(self.jobs, self.constants, packed=None)

    def add_to(self, vector: NDArray) -> None:
        for job in self.prepared():
            job.add_to_array(abi.VECTOR, vector)


def has_plain_diagonal(form: Any) -> bool:
    """Tell whether each entry of the matrix's diagonal comes only from those of the element matrices."""
    space = form.arguments()[0].ufl_function_space()
    has_interior_facets = any(integral.integral_type() == "interior_facet" for integral in form.integrals())
    return not (has_interior_facets or space.element.needs_dof_transformations or space.ufl_element().is_mixed)


class Diagonal:
    def __init__(self, form: Any, snapshot: Snapshot, options: Mapping[str, str]) -> None:
        self.is_plain = has_plain_diagonal(form)
        self.integrals = Integrals(form, snapshot, {**options, "part": "diagonal"} if self.is_plain else options)

    def add_to(self, vector: NDArray) -> None:
        if self.is_plain:
            self.integrals.add_to(vector)
            return
        parts = 2 if vector.dtype.kind == "c" else 1
        for job in self.integrals.prepared():
            matrix = abi.Matrix(insert=job.driver.add_diagonal, insert_into=abi.address(vector), insert_mode=parts)
            job.add_to_matrix(matrix, None, None)


class Action:
    """The product of a form with a vector. `operand` and `result` have room for the entries of other ranks."""

    def __init__(self, form: Any, snapshot: Snapshot, options: Mapping[str, str]) -> None:
        test, trial = (argument.ufl_function_space() for argument in form.arguments())
        function = fem.Function(trial)
        self.operand = function.x
        self.result = fem.create_vector(test)
        self.integrals = Integrals(ufl.replace(form, {form.arguments()[1]: function}), snapshot, options)
