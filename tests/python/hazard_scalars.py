"""Scalars that are hazards in floating point, by kind, for the random forms."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import ufl
from ufl import conditional, sqrt


@dataclass
class Symbols:
    """Three pairs whose data may be equal or opposite: (p, r) are fields, and (a, b) and (d, e) constants."""

    p: Any
    r: Any
    a: Any
    b: Any
    d: Any
    e: Any
    # A number whose reciprocal cannot be squared in the form's precision.
    tiny: float


def guards(s: Symbols) -> list[Any]:
    determinant, gap = s.p * s.e - s.r * s.d, s.a * s.a - s.b * s.b
    return [
        conditional(ufl.ne(determinant, 0), s.a / determinant, 1),
        conditional(ufl.ne(s.a, 0), s.p / s.a, s.r),
        conditional(s.p > 0, s.p * ufl.ln(s.p), s.r),
        conditional(gap > 0, ufl.ln(gap), s.p),
        conditional(ufl.And(ufl.ne(s.p, 0), s.r / s.p > 0.3), s.a, 2),
        conditional(ufl.Or(ufl.eq(s.a, 0), ufl.eq(s.b, 0)), s.p, s.p / s.a + s.r / s.b),
    ]


def edges(s: Symbols) -> list[Any]:
    determinant = s.p * s.e - s.r * s.d
    return [
        sqrt(s.p * s.p - s.r * s.r),
        sqrt(0.3 * s.a - 0.3 * s.b) * s.p,
        determinant**1.5,
        ufl.acos((s.p * s.r + s.d * s.e) / (sqrt(s.p * s.p + s.d * s.d) * sqrt(s.r * s.r + s.e * s.e))),
        ufl.atan2(determinant, -1 - s.a * s.a),
        ufl.sign(determinant),
        conditional(s.a * s.d + s.p >= s.b * s.e + s.r, 1, 3),
    ]


def cancelling_sums(s: Symbols) -> list[Any]:
    return [
        (s.p + s.r) * (s.p + s.r),
        (s.p + s.r) ** 2,
        (1 + s.p) * (1 + s.p),
        (1 + s.p) * (1 + s.r),
        (s.p + s.a) * (s.r + s.b),
        (s.a * s.p + s.b * s.r) * (s.d * s.p + s.e * s.r),
        (s.a + s.b) * s.p,
    ]


def tiny_guards(s: Symbols) -> list[Any]:
    ratio = s.p / (s.a + s.tiny)
    return [1 + ratio * ratio, s.p / (s.a * s.a + s.tiny) * (s.r / (s.b * s.b + s.tiny))]


def small_and_large(s: Symbols) -> list[Any]:
    small, large = 1e-25, 1e25
    return [
        (small * s.a * (large * s.p)) * (small * s.b * (large * s.r)),
        (small * s.a * ufl.max_value(large * s.p, 1)) * (small * s.b * ufl.max_value(large * s.r, 1)),
        (large * s.a * ufl.sin(small * s.p)) * (large * s.b * ufl.sin(small * s.r)),
    ]


KINDS: dict[str, Callable[[Symbols], list[Any]]] = {
    kind.__name__: kind for kind in (guards, edges, cancelling_sums, tiny_guards, small_and_large)
}
