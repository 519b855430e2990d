"""The forms of the whole-assembly benchmarks, in plain UFL so that every host can take them."""

from typing import Any

import ufl


def helmholtz(coefficient: Any, trial: Any, test: Any) -> Any:
    return coefficient * (ufl.inner(ufl.grad(trial), ufl.grad(test)) + trial * test) * ufl.dx


def neo_hookean_energy(displacement: Any, degree: int) -> Any:
    """Return the energy of a body that hangs under its own weight."""
    F = ufl.Identity(3) + ufl.grad(displacement)
    J = ufl.det(F)
    density = ufl.inner(F, F) / 2 - ufl.ln(J) + 2 * ufl.ln(J) ** 2 + 0.3 * displacement[2]
    return density * ufl.dx(degree=2 * degree)
