"""Forms that sit on an edge, cancel or nearly leave their range, each with the state that hurts."""

from collections.abc import Callable
from typing import Any

import numpy as np
import ufl
from ufl import Coefficient, TestFunction, TrialFunction, conditional, dot, dS, ds, dx, grad, inner, sqrt

from awkward import mesh, space
from physics import Case, Field, Wave, constants, zero

CASES: dict[str, Case] = {}
Builder = Callable[[], Any]


def hurt_by(*fields: Field, is_edge: bool, scalar_type: str = "float64") -> Callable[[Builder], Builder]:
    def register(build: Builder) -> Builder:
        edges, options = ("hurt",) * is_edge, {"scalar_type": scalar_type}
        CASES[build.__name__] = Case(build, 0.1, {"hurt": list(fields)}, edges, options=options)
        return build

    return register


def coefficients(count: int, domain: Any, degree: int, shape: tuple[int, ...] | None = None) -> list[Any]:
    V = space(domain, "P" if degree else "DG", degree, shape)
    return [Coefficient(V) for _ in range(count)]


def linear_test(domain: Any) -> Any:
    return TestFunction(space(domain, "P", 1))


def mass(domain: Any, degree: int = 1) -> Any:
    V = space(domain, "P", degree)
    return TrialFunction(V) * TestFunction(V)


def wavy(count: int, factor: float = 1.0) -> Field:
    """Positive values, times `factor`. Two such fields are parallel."""
    return lambda x, wave: factor * (2 + wave(count))


def cross(a: Any, b: Any) -> Any:
    return a[0] * b[1] - a[1] * b[0]


@hurt_by(wavy(3), wavy(3, 2), is_edge=True)
def spanned_area() -> Any:
    """The area between two vectors, by Lagrange's identity. They are parallel."""
    m = mesh("tetrahedron")
    a, b = coefficients(2, m, 0, (3,))
    return (1 + sqrt(dot(a, a) * dot(b, b) - dot(a, b) * dot(a, b))) * linear_test(m) * dx


@hurt_by(wavy(2), wavy(2, 3), is_edge=True)
def misalignment() -> Any:
    """The angle between two directions that are aligned, so that its cosine is 1 to within rounding."""
    m = mesh("triangle")
    a, b = coefficients(2, m, 1, (2,))
    cosine = dot(a, b) / (sqrt(dot(a, a)) * sqrt(dot(b, b)))
    return (1 + ufl.acos(cosine)) * linear_test(m) * dx(degree=1)


@hurt_by(wavy(2), wavy(2, -1), is_edge=True)
def turning_angle() -> Any:
    """The signed angle between opposite directions, which is on the cut of atan2."""
    m = mesh("triangle")
    a, b = coefficients(2, m, 1, (2,))
    return ufl.atan2(cross(a, b), dot(a, b)) * linear_test(m) * dx(degree=2)


@hurt_by(lambda x, wave: (2 + wave(1)) * [1, -1], is_edge=True)
def inflow_boundary() -> Any:
    """A penalty where the flow enters. On the cells along the axes it runs along the facet."""
    m = mesh("triangle")
    (flow,) = coefficients(1, m, 0, (2,))
    return conditional(dot(flow, ufl.FacetNormal(m)) < 0, 10, 1) * mass(m) * ds


@hurt_by(lambda x, wave: [0.3], lambda x, wave: [0.7], is_edge=True)
def upstream_mobility() -> Any:
    """The side with the greater head gives the mobility. The heads are equal."""
    m = mesh("triangle")
    density, height = coefficients(2, m, 0)
    v = TestFunction(space(m, "DG", 1))
    return conditional(ufl.eq(ufl.jump(density * height), 0), 1, 5) * ufl.jump(v) * dS


def three_tenths(x: np.ndarray, wave: Wave) -> Any:
    """What C makes of `0.3 * f` for a float `f`: a product of doubles, then rounded."""
    return 0.3 * np.float32(2 + wave(1)).astype(np.float64)


@hurt_by(wavy(1), three_tenths, is_edge=True, scalar_type="float32")
def friction_reserve_single() -> Any:
    """The root of what friction has in reserve, at the point of slipping."""
    m = mesh("triangle")
    normal, shear = coefficients(2, m, 0)
    return (1 + sqrt(0.3 * normal - shear)) * linear_test(m) * dx


@hurt_by(lambda x, wave: [0.3], is_edge=True, scalar_type="float32")
def percolation_single() -> Any:
    """A threshold of 0.3, which the float nearest to 0.3 exceeds."""
    m = mesh("triangle")
    (porosity,) = coefficients(1, m, 0)
    return conditional(porosity > 0.3, 100, 1) * mass(m) * dx


@hurt_by(wavy(1), wavy(1), is_edge=True)
def rest_mass_quadrilateral() -> Any:
    """The invariant mass of radiation, whose energy equals its momentum."""
    m = mesh("quadrilateral")
    energy, momentum = coefficients(2, m, 1)
    return (1 + sqrt(energy * energy - momentum * momentum)) * mass(m) * dx(degree=2)


@hurt_by(wavy(2), wavy(2), is_edge=True)
def hertz_contact() -> Any:
    """A pressure that goes as the overlap to the power 3/2, on a face that just touches."""
    m = mesh("tetrahedron")
    a, b = coefficients(2, m, 1, (2,))
    return (1 + cross(a, b) ** 1.5) * linear_test(m) * ds(degree=2)


@hurt_by(wavy(2), lambda x, wave: (2 + wave(2))[::-1], is_edge=True)
def loading_criterion() -> Any:
    """Damage grows if the strain is as large as the largest so far. It has turned, and kept its size."""
    m = mesh("triangle")
    strain, largest = coefficients(2, m, 0, (2,))
    V = space(m, "P", 2)
    stiffness = conditional(dot(strain, strain) >= dot(largest, largest), 0.1, 1)
    return stiffness * inner(grad(TrialFunction(V)), grad(TestFunction(V))) * dx


@hurt_by(wavy(2), wavy(2, 4), is_edge=True)
def guarded_inverse() -> Any:
    """The inverse of a determinant unless that is zero, as it is."""
    m = mesh("interval")
    determinant = cross(*coefficients(2, m, 0, (2,)))
    return conditional(ufl.ne(determinant, 0), 1 / determinant, 1) * mass(m, 2) * dx


@hurt_by(wavy(2), wavy(2), is_edge=True)
def reaction_affinity() -> Any:
    """The logarithm of a net rate if that is positive. The reaction is in equilibrium."""
    m = mesh("triangle")
    rate = cross(*coefficients(2, m, 1, (2,)))
    return conditional(rate > 0, ufl.ln(rate), 1) * linear_test(m) * dx(degree=2)


@hurt_by(wavy(1), wavy(1, 2), wavy(1, -3 + 1e-7), is_edge=False)
def neutral_current_loss() -> Any:
    """The heat from three currents that nearly balance."""
    m = mesh("triangle")
    first, second, third = coefficients(3, m, 1)
    total = first + second + third
    return total * total * dx(degree=8)


@hurt_by(lambda x, wave: -273.15 + 1e-3 * (2 + wave(1)), is_edge=False)
def debye_heat_capacity() -> Any:
    """The phonon heat capacity of a solid near absolute zero, with the temperature in Celsius."""
    m = mesh("triangle")
    kelvin = coefficients(1, m, 1)[0] + 273.15
    return kelvin * kelvin * kelvin * linear_test(m) * dx(degree=10)


@hurt_by(wavy(2), wavy(2, -1 + 1e-8), is_edge=False)
def apparent_wind() -> Any:
    """The pressure of the wind on a body that drifts with it."""
    m = mesh("triangle")
    wind, headway = coefficients(2, m, 1, (2,))
    return dot(wind + headway, wind + headway) * dx(degree=8)


@hurt_by(wavy(1, 3), wavy(1, 2 + 1e-8), is_edge=False)
def space_charge_energy() -> Any:
    """The square of the net charge of two ions, whose signs are constants."""
    m = mesh("tetrahedron")
    cations, anions = coefficients(2, m, 1)
    plus, minus = constants(m, 2.0, -3.0)
    charge = plus * cations + minus * anions
    return charge * charge * dx(degree=6)


@hurt_by(wavy(1, 1e5), wavy(1, -1e5 + 1e1), is_edge=False, scalar_type="float32")
def residual_noise_single() -> Any:
    """The power of a sound and of the sound that cancels it."""
    m = mesh("interval")
    noise, answer = coefficients(2, m, 1)
    return (noise + answer) * (noise + answer) * dx(degree=20)


@hurt_by(zero(1), zero(1), is_edge=False)
def empty_mixture() -> Any:
    """The product of two fractions of totals that are zero, each with a tiny guard."""
    m = mesh("tetrahedron")
    fuel, oxygen = coefficients(2, m, 1)
    all_fuel, all_oxygen = constants(m, 0.0, 0.0)
    return (1 + fuel / (all_fuel + 1e-200) * (oxygen / (all_oxygen + 1e-200))) * mass(m) * dx


@hurt_by(wavy(1, 1e25), wavy(1, 1e25), is_edge=False, scalar_type="float32")
def collision_rate_single() -> Any:
    """Two densities, each times its cross-section. Neither pair's own product fits a float."""
    m = mesh("triangle")
    first, second = coefficients(2, m, 1)
    first_section, second_section = constants(m, 1e-25, 3e-25)
    return (first_section * first) * (second_section * second) * mass(m) * dx


@hurt_by(wavy(1), wavy(1), is_edge=True)
def guarded_logarithm() -> Any:
    """A guard keeps the logarithm off its pole, where the two fields are equal."""
    m = mesh("triangle")
    p, r = coefficients(2, m, 1)
    return ufl.ln(p * p - r * r + 1e-20) * linear_test(m) * dx(degree=2)


@hurt_by(wavy(2), wavy(2), is_edge=True)
def guard_with_a_scale() -> Any:
    """A regularized sign of a cross product, with a guard that follows the mesh. The vectors are equal."""
    m = mesh("triangle")
    a, b = coefficients(2, m, 1, (2,))
    guard = 1e-3**10 * ufl.CellDiameter(m)
    return (1 + cross(a, b) / (abs(cross(a, b)) + guard)) * linear_test(m) * dx(degree=2)


@hurt_by(wavy(1), wavy(1), is_edge=True)
def bump_function() -> Any:
    """The exponential makes a jump of the pole at which the two fields are equal."""
    m = mesh("triangle")
    p, r = coefficients(2, m, 1)
    return (1 + ufl.exp(-1 / (p * p - r * r))) * linear_test(m) * dx(degree=2)


@hurt_by(wavy(1), wavy(1), is_edge=True)
def secant_radiation() -> Any:
    """A difference quotient whose dividend is exactly zero wherever only the guard is left of its divisor."""
    m = mesh("triangle")
    surface, ambient = coefficients(2, m, 1)
    return (1 + (surface**4 - ambient**4) / (surface - ambient + 1e-20)) * linear_test(m) * dx(degree=4)
