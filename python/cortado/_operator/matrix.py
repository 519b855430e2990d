"""The matrix that PETSc sees."""

import functools
from collections.abc import Mapping, Sequence
from typing import Any

import ufl
from dolfinx import fem, la
from dolfinx.fem import petsc
from numpy.typing import NDArray
from petsc4py import PETSc

from cortado._dolfinx.lifting import fixed_unknowns
from cortado._operator.integrals import Action, Diagonal
from cortado._operator.snapshot import Snapshot


class Side:
    """The rows or the columns."""

    def __init__(self, space: Any, conditions: Sequence[Any]) -> None:
        numbering, block = space.dofmap.index_map, space.dofmap.index_map_bs
        self.sizes = numbering.size_local * block, numbering.size_global * block
        self.block = block
        own = [bc._cpp_object for bc in conditions if space._cpp_object.contains(bc._cpp_object.function_space)]
        self.fixed = fixed_unknowns(own)
        self.owned_fixed = self.fixed[self.fixed < self.sizes[0]]


class Context:
    """PETSc calls these methods. A product that is never asked for is never compiled."""

    def __init__(self, form: Any, conditions: Sequence[Any], snapshot: Snapshot, options: Mapping[str, str]) -> None:
        test, trial = (argument.ufl_function_space() for argument in form.arguments())
        self.form = form
        self.snapshot = snapshot
        self.options = options
        self.space = test
        self.rows = Side(test, conditions)
        self.columns = Side(trial, conditions)
        # As in assembly, only a block with one space gets ones on its diagonal.
        self.has_diagonal = test._cpp_object is trial._cpp_object
        self.action = Action(form, snapshot, options)

    @functools.cached_property
    def adjoint(self) -> Action:
        return Action(ufl.adjoint(self.form), self.snapshot, self.options)

    @functools.cached_property
    def diagonal(self) -> Diagonal:
        return Diagonal(self.form, self.snapshot, self.options)

    def apply(self, action: Action, operand: NDArray, result: NDArray, source: Side, target: Side) -> None:
        action.operand.array[: len(operand)] = operand
        action.operand.scatter_forward()
        action.operand.array[source.fixed] = 0
        action.result.array[:] = 0
        action.integrals.add_to(action.result.array)
        action.result.scatter_reverse(la.InsertMode.add)
        result[:] = action.result.array[: len(result)]
        result[target.owned_fixed] = operand[target.owned_fixed] if self.has_diagonal else 0

    def mult(self, _: Any, x: Any, y: Any) -> None:
        self.apply(self.action, x.array_r, y.array_w, self.columns, self.rows)

    def multHermitian(self, _: Any, x: Any, y: Any) -> None:
        self.apply(self.adjoint, x.array_r, y.array_w, self.rows, self.columns)

    def multTranspose(self, _: Any, x: Any, y: Any) -> None:
        self.apply(self.adjoint, x.array_r.conj(), y.array_w, self.rows, self.columns)
        y.conjugate()

    def getDiagonal(self, _: Any, diagonal: Any) -> None:
        if not self.has_diagonal:
            raise ValueError("cortado.operator has a diagonal only where the test and trial spaces are one")
        entries = fem.create_vector(self.space)
        self.diagonal.add_to(entries.array)
        entries.scatter_reverse(la.InsertMode.add)
        entries.array[self.rows.fixed] = 1
        diagonal.array_w[:] = entries.array[: self.rows.sizes[0]]


class Operator(PETSc.Mat):
    @property
    def stored_bytes(self) -> int:
        """The memory that holds its state on this rank."""
        return int(self.getPythonContext().snapshot.stored_bytes)

    def update(self) -> None:
        """Take the present values of the form's functions, constants and coordinates."""
        self.getPythonContext().snapshot.take()
        self.stateIncrease()

    def use_as_jacobian(self, problem: Any) -> None:
        """Make it the Jacobian of a `NonlinearProblem`. What the problem assembles then only preconditions."""
        has_its_own = problem.P_mat is not None
        assembled = problem.P_mat if has_its_own else problem.A
        form = problem.preconditioner if has_its_own else problem.J
        unknown = problem.u
        conditions = problem.solver.getJacobian()[2][2]["bcs"]

        def jacobian(solver: Any, x: Any, _: Any, preconditioner: Any) -> None:
            petsc.assemble_jacobian(solver, x, preconditioner, None, unknown, form, None, conditions)
            self.update()

        problem.solver.setJacobian(jacobian, self, assembled)


def create(form: Any, conditions: Sequence[Any], memory_limit: int | None, options: Mapping[str, str]) -> Operator:
    if not isinstance(form, ufl.Form) or len(form.arguments()) != 2:
        raise TypeError("cortado.operator takes a bilinear UFL form, before `dolfinx.fem.form` has compiled it")
    comm = form.ufl_domain().ufl_cargo().comm
    snapshot = Snapshot(form)
    most = max(comm.allgather(snapshot.stored_bytes))
    if memory_limit is not None and most > memory_limit:
        raise ValueError(
            f"cortado.operator needs {most:,} bytes on one rank for the form's functions and coordinates, "
            f"and memory_limit is {memory_limit:,}"
        )
    snapshot.take()
    context = Context(form, conditions, snapshot, options)
    matrix = Operator()
    matrix.createPython((context.rows.sizes, context.columns.sizes), context, comm)
    matrix.setBlockSizes(context.rows.block, context.columns.block)
    matrix.setUp()
    return matrix
