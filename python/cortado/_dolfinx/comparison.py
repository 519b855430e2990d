"""`--compare`: DOLFINx's own kernel and assembler beside cortado's, on a script's data and into scratch tensors."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
from dolfinx import cpp, la
from numpy.typing import NDArray

from cortado._dolfinx.plan import Plan, integrals_of
from cortado._usage import Comparison

# A difference is real if it is this many times both the last place of the largest entry and the effect of moving
# each input by one last place. The second covers a residual that has converged, whose entries are all rounding.
MARGIN = 1e3


@dataclass(frozen=True)
class Stock:
    """What FFCx makes of a form without cortado."""

    ufcx_form: Any
    ffi: Any

    def like(self, form: Any) -> Any:
        """Return a form with the spaces, data and entities of `form`."""
        integrals: dict[Any, list[Any]] = {}
        for (kind, number), integral in integrals_of(form, self.ufcx_form).items():
            kernel = int(self.ffi.cast("uintptr_t", getattr(integral, f"tabulate_tensor_{np.dtype(form.dtype).name}")))
            enabled = [at for at in range(len(form.coefficients)) if integral.enabled_coefficients[at]]
            entities = form.domains(kind, number).flatten()
            integrals.setdefault(kind, []).append((number, kernel, entities, np.array(enabled, np.int8)))
        data = form.coefficients, form.constants, form.needs_facet_permutations
        return type(form)(form.function_spaces, integrals, *data, [], form.mesh)


# It assembles a form into a scratch tensor, and returns the seconds and the entries.
Trial = Callable[[Any, Any], tuple[float, NDArray]]


def timed(assemble: Callable[[], object]) -> float:
    start = time.perf_counter()
    assemble()
    return time.perf_counter() - start


def of_scalar(constants: NDArray) -> Trial:
    def trial(form: Any, pack: Callable[[], Any]) -> tuple[float, NDArray]:
        start = time.perf_counter()
        total = cpp.fem.assemble_scalar(form, constants, pack())
        return time.perf_counter() - start, np.array([total])

    return trial


def of_vector(target: NDArray, constants: NDArray) -> Trial:
    def trial(form: Any, pack: Callable[[], Any]) -> tuple[float, NDArray]:
        scratch = np.full_like(target, 0)
        return timed(lambda: cpp.fem.assemble_vector(scratch, form, constants, pack())), scratch

    return trial


def of_lifting(target: NDArray, constants: NDArray, conditions: Any, known: Sequence[NDArray], scale: Any) -> Trial:
    def trial(form: Any, pack: Callable[[], Any]) -> tuple[float, NDArray]:
        scratch = np.full_like(target, 0)
        lift = cpp.fem.apply_lifting
        return timed(lambda: lift(scratch, [form], [constants], [pack()], [conditions], known, scale)), scratch

    return trial


def of_csr_matrix(constants: NDArray, conditions: Any) -> Trial:
    def trial(form: Any, pack: Callable[[], Any]) -> tuple[float, NDArray]:
        pattern = cpp.fem.create_sparsity_pattern(form)
        pattern.finalize()
        scratch = la.matrix_csr(pattern, dtype=form.dtype)
        return timed(
            lambda: cpp.fem.assemble_matrix(scratch._cpp_object, form, constants, pack(), conditions)
        ), scratch.data

    return trial


def of_petsc_matrix(constants: NDArray, conditions: Any) -> Trial:
    def trial(form: Any, pack: Callable[[], Any]) -> tuple[float, NDArray]:
        scratch = cpp.fem.petsc.create_matrix(form, None)
        # The first assembly makes the pattern, and the second is what a solver repeats.
        for _ in range(2):
            scratch.zeroEntries()
            seconds = timed(lambda: cpp.fem.petsc.assemble_matrix(scratch, form, constants, pack(), conditions))
            scratch.assemble()
        entries = scratch.getValuesCSR()[2]
        scratch.destroy()
        return seconds, entries

    return trial


@contextmanager
def moved_by_a_last_place(arrays: Sequence[NDArray]) -> Iterator[None]:
    saved = [array.copy() for array in arrays]
    draw = np.random.default_rng(0)
    try:
        for array in arrays:
            array *= 1 + np.finfo(array.dtype).eps * draw.choice([-1, 1], array.shape)
        yield
    finally:
        for array, values in zip(arrays, saved, strict=True):
            array[...] = values


def largest_difference(first: NDArray, second: NDArray) -> float:
    """Where the first has no number, nothing is claimed of the second."""
    is_number = np.isfinite(first)
    return float(np.nan_to_num(np.abs(second[is_number] - first[is_number]), nan=np.inf, posinf=np.inf).max(initial=0))


def compare(trial: Trial, ours: Any, pack: Callable[[], Any], stock: Any, plan: Plan, packed: Any) -> Comparison:
    """`packed` are the script's own coefficients, if it has packed them."""

    def pack_for_the_host() -> Any:
        return cpp.fem.pack_coefficients(stock) if packed is None else packed

    host_seconds, expected = trial(stock, pack_for_the_host)
    apart = largest_difference(expected, trial(ours, pack)[1])
    inputs = [ours.mesh.geometry.x, *(values for values, _ in plan.coefficients)]
    # Every rank does this, whatever it has seen, because making a matrix is collective.
    with moved_by_a_last_place(inputs):
        noise = largest_difference(expected, trial(stock, pack_for_the_host)[1])
    largest = float(np.abs(expected[np.isfinite(expected)]).max(initial=0))
    allowed = MARGIN * max(noise, float(np.finfo(plan.dtype).eps) * largest)
    relative = apart / max(largest, allowed) if apart else 0.0
    return Comparison(host_seconds, relative, is_real=apart > allowed)
