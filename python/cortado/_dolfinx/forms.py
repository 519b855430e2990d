"""What cortado keeps for each form and each `MatrixCSR`. The Python object holds it, and frees it."""

import functools
from collections.abc import Callable
from typing import Any
from weakref import WeakValueDictionary, ref

from dolfinx import cpp
from numpy.typing import NDArray

from cortado._dolfinx.comparison import Stock
from cortado._dolfinx.lifting import Fixed, Lifting
from cortado._dolfinx.plan import Compiled, Plan
from cortado._loop import NotUnderstood, abi
from cortado._loop.positions import Store
from cortado._usage import Usage

ATTRIBUTE = "_cortado"


class State:
    """`compiled` is the reason instead, for a form that can have no loop."""

    def __init__(self, form: Any, compiled: Compiled | str, usage: Usage, stock: Stock | None) -> None:
        self.form = form
        self.compiled = compiled
        self.usage = usage
        self.stock = stock
        self.fixed = Fixed()
        self.lifting = Lifting()

    @functools.cached_property
    def plan_or_reason(self) -> Plan | str:
        if isinstance(self.compiled, str):
            return self.compiled
        try:
            plan = Plan(self.form, self.compiled)
        except NotUnderstood as reason:
            return str(reason)
        self.usage.keeps(job.entities for job in plan.jobs.values())
        self.usage.keeps([*plan.maps, *(own for _, own in plan.coefficients)])
        return plan

    @functools.cached_property
    def stock_form(self) -> Any:
        return self.stock and self.stock.like(self.form)

    def plan(self) -> Plan:
        if isinstance(self.plan_or_reason, str):
            raise NotUnderstood(self.plan_or_reason)
        return self.plan_or_reason


class MatrixState:
    store: Store | None = None


# By the `id` of the C++ object, which has no room for an attribute or a weak reference.
form_states: WeakValueDictionary[int, State] = WeakValueDictionary()
matrix_states: WeakValueDictionary[int, MatrixState] = WeakValueDictionary()
# The latest compilation of each of FFCx's forms.
compilations: dict[Any, tuple[Compiled | str, Usage, Stock | None]] = {}


def keeping_form_state(initialize: Callable[..., None]) -> Callable[..., None]:
    @functools.wraps(initialize)
    def wrapper(self: Any, *arguments: Any, **keywords: Any) -> None:
        initialize(self, *arguments, **keywords)
        # A form on cells of several shapes has a list of FFCx's forms.
        first = self.ufcx_form[0] if isinstance(self.ufcx_form, list) else self.ufcx_form
        if first in compilations:
            state = form_states[id(self._cpp_object)] = State(self._cpp_object, *compilations[first])
            setattr(self, ATTRIBUTE, state)

    return wrapper


def keeping_matrix_state(initialize: Callable[..., None]) -> Callable[..., None]:
    @functools.wraps(initialize)
    def wrapper(self: Any, *arguments: Any, **keywords: Any) -> None:
        initialize(self, *arguments, **keywords)
        state = matrix_states[id(self._cpp_object)] = MatrixState()
        # The state holds the matrix, so that no other can take its `id`.
        setattr(state, ATTRIBUTE, self._cpp_object)
        setattr(self, ATTRIBUTE, state)

    return wrapper


class Unpacked:
    """It stands for a form's packed coefficients, on the way from DOLFINx's Python to its C++.

    The loop reads the functions in place, so they are packed only if the host's assembler needs them.
    """

    def __init__(self, state: State) -> None:
        self.state = state
        self.packed: Any = None

    def pack(self) -> Any:
        if self.packed is None:
            self.packed = cpp.fem.pack_coefficients(self.state.form)
        return self.packed


# Those of the forms of a block system, which DOLFINx packs before it assembles the first.
waiting: dict[int, ref[Unpacked]] = {}


def let_wait(unpacked: Unpacked) -> None:
    key = id(unpacked)
    waiting[key] = ref(unpacked, lambda _: waiting.pop(key))


def pack_those_that_read(array: NDArray, coefficients: Any) -> None:
    """A vector may be a coefficient's own array. A form must then see its values from before the call."""
    first = abi.address(array) or 0
    end = first + array.nbytes
    for unpacked in [coefficients, *[own() for own in list(waiting.values())]]:
        if isinstance(unpacked, Unpacked):
            plan = unpacked.state.plan_or_reason
            if isinstance(plan, str) or plan.reads(first, end):
                unpacked.pack()


def for_the_loop(coefficients: Any) -> Any:
    """Return None if the functions are to be read in place."""
    return coefficients.packed if isinstance(coefficients, Unpacked) else coefficients


def for_the_host(coefficients: Any) -> Any:
    return coefficients.pack() if isinstance(coefficients, Unpacked) else coefficients
