"""Random residuals of a degree high enough for modes and for sum factorization, with calls in their fluxes."""

import random
from typing import Any

import ufl

from awkward import mesh, space

# The cells, each with the degrees at which its tables have structure and its kernels are still small.
DEGREES = {"triangle": [2, 3, 4], "tetrahedron": [2], "quadrilateral": [3, 4], "hexahedron": [2], "prism": [2]}


def coefficient(rng: random.Random, u: Any, other: Any) -> Any:
    """A scalar that multiplies a flux. A constant one leaves the term linear."""
    slope = ufl.inner(ufl.grad(u), ufl.grad(u))
    constant = ufl.Constant(ufl.domain.extract_unique_domain(u))
    exponent = rng.choice([3, 4, -2, 1.5, -0.5, 1.25, -2 / 3])
    nonlinear = [
        other,
        1 / (1 + slope),
        (1 + slope) ** exponent + (1 + slope) ** (exponent + rng.choice([-1, 1])),
        1 / (slope**1.5 + abs(other) ** 2.5 + 1e-20),
        ufl.exp(-slope) * ufl.ln(2 + other**2),
        ufl.tanh(other) + ufl.cos(constant * other),
        ufl.conditional(ufl.Or(other > 0.8, slope < 1), other**3, 2),
    ]
    return rng.choice([constant, rng.choice(nonlinear)])


def random_residual(rng: random.Random) -> Any:
    cell = rng.choice(list(DEGREES))
    domain, degree = mesh(cell, rng.choice([1, 1, 2]) if cell == "quadrilateral" else 1), rng.choice(DEGREES[cell])
    is_vector = rng.random() < 0.5
    V = space(domain, "P", degree, (domain.geometric_dimension,) if is_vector else None)
    u, v = ufl.Coefficient(V), ufl.TestFunction(V)
    other = ufl.Coefficient(space(domain, "P", rng.randint(1, degree)))
    pairs = [(ufl.grad(u), ufl.grad(v)), (u, v), (u.dx(0), v), (ufl.grad(u - ufl.Coefficient(V)), ufl.grad(v))]
    if is_vector:
        stretch = ufl.Identity(domain.geometric_dimension) + ufl.grad(u)
        pairs += [(ufl.sym(ufl.grad(u)), ufl.sym(ufl.grad(v))), (ufl.div(u), ufl.div(v)), (other, ufl.div(v))]
        pairs += [(stretch - ufl.inv(stretch).T, ufl.grad(v)), (ufl.grad(u) * u, v)]
    terms = [coefficient(rng, u, other) * ufl.inner(*pair) for pair in rng.sample(pairs, rng.randint(1, 3))]
    return sum(terms[1:], terms[0]) * ufl.dx(degree=2 * degree + rng.choice([0, 0, 2, 4]))
