"""Where cortado steps into DOLFINx: below the Python names, which a script may have imported already."""

import functools
import sys
import threading
import time
from collections.abc import Callable, Sequence
from contextvars import ContextVar
from typing import Any

from dolfinx import cpp, fem, la

from _cortado_imports import when_imported

from cortado._dolfinx import assemblers, comparison
from cortado._dolfinx.forms import (
    ATTRIBUTE,
    State,
    Unpacked,
    for_the_host,
    for_the_loop,
    form_states,
    keeping_form_state,
    keeping_matrix_state,
    let_wait,
)
from cortado._loop import NotUnderstood
from cortado._usage import Route, clock

Function = Callable[..., Any]

# The matrix whose blocks are being assembled. PETSc does not say which matrix a local submatrix is of.
whole_matrix: ContextVar[Any] = ContextVar("whole_matrix", default=None)
is_comparing: ContextVar[bool] = ContextVar("is_comparing", default=False)
FIRST_COMPARED = 3
# A form's jobs name the tensor of the call at hand, and a matrix's positions serve several forms.
one_call_at_a_time = threading.RLock()


@functools.cache
def attach() -> None:
    fem.Form.__init__ = keeping_form_state(fem.Form.__init__)
    la.MatrixCSR.__init__ = keeping_matrix_state(la.MatrixCSR.__init__)
    cpp.fem.assemble_scalar = hooked(cpp.fem.assemble_scalar, scalar, counts=[3])
    cpp.fem.assemble_vector = hooked(cpp.fem.assemble_vector, vector, counts=[4])
    cpp.fem.assemble_matrix = hooked(cpp.fem.assemble_matrix, csr_matrix, counts=[5])
    cpp.fem.apply_lifting = hooked(cpp.fem.apply_lifting, lifting, counts=[7])
    defer_packing(sys.modules["dolfinx.fem.assemble"])
    when_imported("dolfinx.fem.petsc", attach_to_petsc)


def attach_to_petsc() -> None:
    petsc = sys.modules["dolfinx.fem.petsc"]
    cpp.fem.petsc.assemble_matrix = hooked(cpp.fem.petsc.assemble_matrix, petsc_matrix, counts=[5, 6])
    into_existing = petsc.assemble_matrix.dispatch(petsc.PETSc.Mat)
    petsc.assemble_matrix.register(petsc.PETSc.Mat, naming_the_whole(into_existing))
    defer_packing(petsc)


def hooked(host: Function, replacement: Function, counts: Sequence[int]) -> Function:
    """Calls of any other shape than DOLFINx's own Python makes go straight to the host."""

    @functools.wraps(host)
    def wrapper(*arguments: Any, **keywords: Any) -> Any:
        if keywords or len(arguments) not in counts:
            return host(*arguments, **keywords)
        return replacement(host, *arguments)

    return wrapper


def defer_packing(module: Any) -> None:
    """Only the module's own calls are deferred. A script that packs gets the values of that moment, as ever."""
    pack = module.pack_coefficients

    def deferred(form: Any, *, is_one_of_several: bool = False) -> Any:
        state = getattr(form, ATTRIBUTE, None)
        if state is None or state.form is not form._cpp_object:
            return [deferred(own, is_one_of_several=True) for own in form] if isinstance(form, Sequence) else pack(form)
        unpacked = Unpacked(state)
        if is_one_of_several:
            let_wait(unpacked)
        return unpacked

    @functools.wraps(pack)
    def wrapper(form: Any) -> Any:
        return deferred(form) if sys._getframe(1).f_globals is vars(module) else pack(form)

    module.pack_coefficients = wrapper


def naming_the_whole(assemble: Function) -> Function:
    @functools.wraps(assemble)
    def wrapper(matrix: Any, *arguments: Any, **keywords: Any) -> Any:
        token = whole_matrix.set(matrix)
        try:
            return assemble(matrix, *arguments, **keywords)
        finally:
            whole_matrix.reset(token)

    return wrapper


def compare_if_due(state: State, coefficients: Any, trial: comparison.Trial) -> None:
    """The first calls are compared, and then ever fewer. That comes before the call, which may change its own data."""
    calls = state.usage.calls
    is_due = calls < FIRST_COMPARED or calls & (calls - 1) == 0
    if not is_due or is_comparing.get() or isinstance(state.plan_or_reason, str):
        return
    start = time.perf_counter()
    token = is_comparing.set(True)
    try:
        packed = for_the_loop(coefficients)
        pack = functools.partial(Unpacked, state) if packed is None else lambda: packed
        result = comparison.compare(trial, state.form, pack, state.stock_form, state.plan(), packed)
        state.usage.comparisons.append(result)
    finally:
        is_comparing.reset(token)
        clock.comparing += time.perf_counter() - start


def routed(
    form: Any,
    coefficients: Any,
    loop: Callable[[State], tuple[Route, Any]],
    host: Callable[[], Any],
    trial: Callable[[], comparison.Trial],
) -> Any:
    state = form_states.get(id(form))
    if state is None:
        return host()
    if state.stock:
        compare_if_due(state, coefficients, trial())
    start = time.perf_counter()
    try:
        with one_call_at_a_time:
            route, result = loop(state)
    except NotUnderstood as reason:
        route = Route(is_mesh_loop=False, reason=str(reason))
    if not route.is_mesh_loop:
        result = host()
    if not is_comparing.get():
        state.usage.count(route, time.perf_counter() - start)
    return result


def scalar(host: Function, form: Any, constants: Any, coefficients: Any) -> Any:
    return routed(
        form,
        coefficients,
        lambda state: assemblers.scalar(state, constants, coefficients),
        lambda: host(form, constants, for_the_host(coefficients)),
        lambda: comparison.of_scalar(constants),
    )


def vector(host: Function, target: Any, form: Any, constants: Any, coefficients: Any) -> None:
    routed(
        form,
        coefficients,
        lambda state: assemblers.vector(state, target, constants, coefficients),
        lambda: host(target, form, constants, for_the_host(coefficients)),
        lambda: comparison.of_vector(target, constants),
    )


def csr_matrix(host: Function, matrix: Any, form: Any, constants: Any, coefficients: Any, conditions: Any) -> None:
    routed(
        form,
        coefficients,
        lambda state: assemblers.csr_matrix(state, matrix, constants, coefficients, conditions),
        lambda: host(matrix, form, constants, for_the_host(coefficients), conditions),
        lambda: comparison.of_csr_matrix(constants, conditions),
    )


def petsc_matrix(
    host: Function, view: Any, form: Any, constants: Any, coefficients: Any, conditions: Any, unrolled: bool = False
) -> None:
    whole = whole_matrix.get() if unrolled and view.getType() == "localref" else None
    whole = view if whole is None else whole
    routed(
        form,
        coefficients,
        lambda state: assemblers.petsc_matrix(state, view, whole, constants, coefficients, conditions, unrolled),
        lambda: host(view, form, constants, for_the_host(coefficients), conditions, unrolled),
        lambda: comparison.of_petsc_matrix(constants, conditions),
    )


def lifting(
    host: Function, target: Any, forms: Any, constants: Any, coefficients: Any, conditions: Any, known: Any, scale: Any
) -> None:
    lengths = {len(constants), len(coefficients), len(conditions), len(known) or len(forms)}
    if lengths != {len(forms)} or not any(id(form) in form_states for form in forms):
        host(target, forms, constants, [for_the_host(own) for own in coefficients], conditions, known, scale)
        return
    for at, form in enumerate(forms):
        if form is not None and conditions[at]:
            own_known = known[at] if len(known) else None
            lift_one(host, target, form, constants[at], coefficients[at], conditions[at], own_known, scale)


def lift_one(
    host: Function, target: Any, form: Any, constants: Any, coefficients: Any, conditions: Any, known: Any, scale: Any
) -> None:
    known_list = [] if known is None else [known]
    routed(
        form,
        coefficients,
        lambda state: assemblers.lifting(state, target, constants, coefficients, conditions, known, scale),
        lambda: host(target, [form], [constants], [for_the_host(coefficients)], [conditions], known_list, scale),
        lambda: comparison.of_lifting(target, constants, conditions, known_list, scale),
    )
