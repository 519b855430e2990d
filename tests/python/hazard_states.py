"""Random forms, each with the one state that hurts it. Random data would never find these."""

import random
from collections.abc import Callable
from typing import Any

import numpy as np
import ufl
from ufl import Coefficient, TestFunction, TrialFunction, dot, dx, grad, sqrt

from awkward import mesh, space
from physics import Case, Field, constants
from states import Trial

CELLS = ["interval", "triangle", "quadrilateral", "tetrahedron", "hexahedron"]


def uniform(value: float) -> Field:
    return lambda x, wave: [value]


def wavy(count: int, scale: float) -> Field:
    return lambda x, wave: scale * (2 + wave(count))


def hurt(form: Any, size: float, fields: list[Field], scalar_type: str) -> Case:
    return Case(lambda: form, size, {"hurt": fields}, options={"scalar_type": scalar_type})


def fault(case: Case, code: str, output: str, flags: str) -> str | None:
    """A fault here loses most digits. A reordered sum may lose a few, since a gradient's terms cancel."""
    trial = Trial(case)
    theirs, ours = (trial.tensors(trial.kernel(text, flags), trial.cells["hurt"]) for text in (code, output))
    if (np.isfinite(theirs) & ~np.isfinite(ours)).any():
        return "the output is not finite where the input is"
    error = trial.errors(ours, theirs).max()
    return f"the tensors differ by {error:.0e}" if error > np.sqrt(np.finfo(trial.scalar).eps) else None


def tested(rng: random.Random, scalar: Any, domain: Any) -> Any:
    V = space(domain, "P", 1)
    sides = rng.choice([TestFunction(V), TestFunction(V) * TrialFunction(V)])
    return scalar * sides * dx(degree=rng.randint(1, 4))


def noise_norm(rng: random.Random) -> Case:
    """The gradient of a constant field is rounding noise, and its norm goes to a pole."""
    cell = rng.choice(CELLS)
    V = space(mesh(cell), "P", rng.choice([1, 2] if cell == "hexahedron" else [2, 3]))
    u, direction = Coefficient(V), Coefficient(V)
    square = dot(grad(u), grad(u))
    work = dot(grad(u), grad(TestFunction(V)))
    measure = dx(degree=rng.randint(3, 6))
    if rng.random() < 0.5:
        form = ufl.derivative((1 + sqrt(square)) * work * measure, u, direction)
    else:
        form = rng.choice([square**-0.25, 1 / sqrt(square), 1 / sqrt(0.3 * square)]) * work * measure
    fields = [uniform(rng.uniform(1, 300)), wavy(1, 1)]
    return hurt(form, 0.1, fields, rng.choice(["float64"] * 3 + ["float32"]))


def si_literal(rng: random.Random) -> Case:
    """A literal brings a density into range. Beside the volume of a small cell it gives zero."""
    domain = mesh(rng.choice(["tetrahedron", "hexahedron"]))
    n = Coefficient(space(domain, "P", 1))
    scalar = rng.choice([1.6e-19 * n, n / 6.0e23, 1.38e-23 * n * 300, 1.6e-19 * (n + 1e23)])
    return hurt(tested(rng, scalar, domain), 1e-9, [wavy(1, 1e24)], "float32")


def mixed_precision(rng: random.Random) -> Case:
    """FFCx's literals are doubles. It shows where one cancels, or is past the range of a float."""
    domain = mesh(rng.choice(CELLS))
    u = Coefficient(space(domain, "DG", rng.choice([0, 1, 2])))
    scalar, value = rng.choice([(u - 273.15, 273.15), (0.1 - u, 0.1), (1e-50 * u, 1e35), (u / 1e45, 1e30)])
    return hurt(tested(rng, scalar, domain), 0.1, [uniform(value)], "float32")


def any_guard(rng: random.Random) -> Case:
    """A cross product of equal vectors is exactly zero. Its rounding error would dwarf the guard."""
    domain = mesh(rng.choice(["triangle", "quadrilateral"]))
    V = space(domain, "P", 1, (2,))
    a, b = Coefficient(V), Coefficient(V)
    size = rng.choice([1e-20, 1e-6, 1e-3, 0.5, 1.0, 30.0])
    (given,) = constants(domain, size)
    guard = rng.choice(
        [size, size, size, given, given * ufl.CellDiameter(domain), given * sqrt(abs(ufl.JacobianDeterminant(domain)))]
    )
    cross = a[0] * b[1] - a[1] * b[0]
    divisor = rng.choice([abs(cross) + guard, sqrt(cross * cross + guard), ufl.max_value(abs(cross), guard)])
    return hurt(tested(rng, 1 + cross / divisor, domain), 0.1, [wavy(2, 1e8)] * 2, "float64")


KINDS: dict[str, Callable[[random.Random], Case]] = {
    kind.__name__: kind for kind in (noise_norm, si_literal, mixed_precision, any_guard)
}
