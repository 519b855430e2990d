"""Random UFL forms through FFCx and the plug-in. A warning, a crash or a different tensor is a fault."""

import argparse
import os
import random
import sys
import tempfile
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import partial
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "benches"))

import basix.ufl
import numpy as np
import ufl

import entrywise
import harness
import hazard_scalars
import hazard_states
from random_residuals import random_residual

import awkward
import cortado
from awkward import mesh, space
from physics import Case

CELLS = ["interval", "triangle", "triangle", "quadrilateral", "tetrahedron", "tetrahedron", "hexahedron", "prism"]
TOLERANCES = {"float64": 1e-11, "float32": 1e-3}
ORDINARY, RESIDUAL = "ordinary", "residual"
SIMPLEX_FAMILIES = ["RT", "N1curl", "BDM", "CR", "Regge", "mini"]


def random_space(rng: random.Random, domain: Any) -> Any:
    cell, dimension = domain.ufl_cell().cellname, domain.geometric_dimension
    degree = rng.randint(1, {"hexahedron": 1, "prism": 1, "tetrahedron": 2, "quadrilateral": 2}.get(cell, 3))
    families = ["P", "P", "P", "DG", "vector", "vector", "mixed", "symmetric"]
    family = rng.choice(families + (SIMPLEX_FAMILIES if cell in ("triangle", "tetrahedron") else []))

    def element(family: str, degree: int, **options: Any) -> Any:
        return basix.ufl.element(family, cell, degree, **options)

    if family == "vector":
        chosen = element("P", degree, shape=(dimension,))
    elif family == "mixed":
        chosen = basix.ufl.mixed_element([element("P", min(degree, 2), shape=(dimension,)), element("P", 1)])
    elif family == "symmetric":
        chosen = element("P", 1, shape=(2, 2), symmetry=True)
    elif family == "mini":
        chosen = basix.ufl.enriched_element([element("P", 1), element("Bubble", domain.topological_dimension + 1)])
    elif family == "DG":
        chosen = element("DG", degree - rng.randint(0, 1))
    else:
        chosen = element(family, 1 if family in ("BDM", "CR", "Regge") else degree)
    return ufl.FunctionSpace(domain, chosen)


def linear(rng: random.Random, function: Any, dimension: int) -> Any:
    """Return a scalar that is linear in `function`."""
    operators = [ufl.grad, ufl.grad]
    if function.ufl_shape == (dimension,):
        operators += [ufl.div, lambda u: ufl.sym(ufl.grad(u))] + [ufl.curl] * (dimension > 1)
    if rng.random() < 0.5:
        function = rng.choice(operators)(function)
    return function[tuple(rng.randrange(extent) for extent in function.ufl_shape)] if function.ufl_shape else function


def scalar(rng: random.Random, domain: Any, fields: list[Any], depth: int) -> Any:
    if depth == 0:
        leaf = linear(rng, rng.choice(fields), domain.geometric_dimension)
        leaves = [leaf, ufl.Constant(domain), ufl.SpatialCoordinate(domain)[0], ufl.JacobianDeterminant(domain)]
        return rng.choices(leaves, [8, 2, 2, 1])[0]
    a, b = (scalar(rng, domain, fields, rng.randrange(depth)) for _ in range(2))
    polynomials = [a * b, a * b, a + b, a - 0.3 * b, a**2, a**3]
    others = [a / (1 + b * b), ufl.sqrt(1 + a * a), ufl.sin(a), ufl.max_value(a, 2 * b), abs(a)]
    return rng.choice([*polynomials, *others, ufl.conditional(ufl.lt(a, 0.83), b, 2 * a)])


def random_form(rng: random.Random) -> Any:
    cell = rng.choice(CELLS)
    is_manifold = cell in ("interval", "triangle") and rng.random() < 0.15
    degree = rng.choice([1, 1, 1, 2]) if cell in ("interval", "triangle") else 1
    domain = mesh(cell, degree, ufl.Cell(cell).topological_dimension + is_manifold)
    spaces = [random_space(rng, domain) for _ in range(2)]
    arguments = [
        ufl.Argument(spaces[0] if rng.random() < 0.7 else spaces[1], n) for n in range(rng.choice([0, 1, 1, 2, 2, 2]))
    ]
    fields = [ufl.Coefficient(rng.choice(spaces)) for _ in range(2)]
    measures = [ufl.dx] * 3 + [ufl.ds] * (cell != "prism") + [ufl.dS] * (cell not in ("hexahedron", "prism"))
    integrals = []
    for _ in range(rng.randint(1, 3)):
        measure = rng.choice(measures)
        factors = [scalar(rng, domain, fields, rng.randrange(3))]
        factors += [linear(rng, argument, domain.geometric_dimension) for argument in arguments]
        if len(arguments) == 2 and arguments[0].ufl_shape == arguments[1].ufl_shape and rng.random() < 0.4:
            operator = rng.choice([ufl.grad, ufl.grad, lambda u: u])
            factors[1:] = [ufl.inner(operator(arguments[1]), operator(arguments[0]))]
        if measure is not ufl.dx and rng.random() < 0.3:
            factors.append(ufl.FacetNormal(domain)[0])
        restricted = [factor(rng.choice("+-")) for factor in factors] if measure is ufl.dS else factors
        integrals.append(ufl.product(restricted) * measure(domain, degree=rng.randint(1, 5)))
    return sum(integrals[1:], integrals[0])


@dataclass
class Sample:
    kind: str
    form: Any
    scalar_type: str
    # How far apart the data of a hazard's pairs lie.
    period: int
    options: dict[str, Any] = field(default_factory=dict)
    # The state to compare on, if the form has one of its own.
    case: Case | None = None


def hazardous_sample(rng: random.Random, kind: str) -> Sample:
    """One integral with a hazard for its scalar factor. Its two fields are the form's only coefficients."""
    is_single = kind == "small_and_large" or rng.random() < 0.25
    domain = mesh(rng.choice(["interval", "triangle", "triangle", "quadrilateral", "tetrahedron"]))
    measure = rng.choice([ufl.dx] * 4 + [ufl.ds, ufl.dS])
    fields = space(domain, "DG", rng.choice([0, 1, 1, 2]))
    period = max(2, fields.ufl_element().dim * (2 if measure is ufl.dS else 1))
    c = ufl.Constant(domain, (period + 2,))
    p, r = ufl.Coefficient(fields), ufl.Coefficient(fields)
    symbols = hazard_scalars.Symbols(p, r, c[0], c[period], c[1], c[period + 1], 1e-20 if is_single else 1e-200)
    factors = [rng.choice(hazard_scalars.KINDS[kind](symbols))]
    arguments = space(domain, "P", rng.choice([1, 2]))
    factors += [linear(rng, ufl.Argument(arguments, n), domain.geometric_dimension) for n in range(rng.randrange(3))]
    restricted = [factor(rng.choice("+-")) for factor in factors] if measure is ufl.dS else factors
    # Many points make pre-evaluation pay.
    form = ufl.product(restricted) * measure(domain, degree=rng.choice([1, 2, 4, 8, 8]))
    return Sample(kind, form, "float32" if is_single else "float64", period)


def mixed_scale_sample(rng: random.Random) -> Sample:
    """Points that hug an edge of the cell: the table has low rank, and the other basis functions are tiny there."""
    domain, count, distance = mesh("tetrahedron"), rng.choice([24, 40]), rng.choice([1e-9, 1e-15, 1e-18])
    points = np.array([[rng.random(), distance * rng.random(), distance * rng.random()] for _ in range(count)])
    rule = {"quadrature_rule": "custom", "quadrature_points": points, "quadrature_weights": np.full(count, 1 / count)}
    u, v = awkward.arguments(space(domain, "P", rng.choice([2, 3])))
    form = ufl.cos(ufl.Coefficient(space(domain, "P", 1))) * u * v * ufl.dx(metadata=rule)
    # FFCx would otherwise clamp the small entries to zero.
    return Sample("mixed_scales", form, "float64", 2, {"table_atol": 1e-40})


def complex_scalar(rng: random.Random, domain: Any, fields: list[Any], depth: int) -> Any:
    if depth == 0:
        return scalar(rng, domain, fields, 0) * rng.choice([1, 1, 1j, 0.3 - 2j])
    a, b = (complex_scalar(rng, domain, fields, rng.randrange(depth)) for _ in range(2))
    algebraic = [a * b, a + b, a - 1j * b, a**2, a / b, 1 / (1 + 1j * a), ufl.conj(a), ufl.real(a), ufl.imag(a)]
    calls = [abs(a), ufl.sqrt(a), ufl.sqrt(a / b), ufl.exp(1j * a), ufl.ln(a), ufl.cos(a), a**1.5]
    return rng.choice([*algebraic, *calls, ufl.conditional(ufl.real(a) < 0.83, b, 2j * a)])


def complex_sample(rng: random.Random) -> Sample:
    domain = mesh(rng.choice(["interval", "triangle", "triangle", "quadrilateral", "tetrahedron"]))
    functions, measure = random_space(rng, domain), rng.choice([ufl.dx] * 3 + [ufl.ds])
    fields = [ufl.Coefficient(space(domain, "P", rng.randint(1, 2))) for _ in range(2)]
    sides = [linear(rng, ufl.Argument(functions, n), domain.geometric_dimension) for n in range(rng.randrange(3))]
    factors = [complex_scalar(rng, domain, fields, rng.randrange(4)), *map(ufl.conj, sides[:1]), *sides[1:]]
    form = ufl.product(factors) * measure(domain, degree=rng.randint(1, 5))
    return Sample("complex", form, rng.choice(["complex128", "complex128", "complex64"]), 2 * rng.randint(1, 6))


def state_sample(rng: random.Random) -> Sample:
    kind = rng.choice(list(hazard_states.KINDS))
    case = hazard_states.KINDS[kind](rng)
    return Sample(kind, case.build(), str(case.options["scalar_type"]), 2, case=case)


def random_sample(rng: random.Random) -> Sample:
    if rng.random() < 0.2:
        return state_sample(rng)
    if rng.random() < 0.15:
        return Sample(RESIDUAL, random_residual(rng), rng.choice(["float64"] * 7 + ["float32"]), rng.randint(2, 12))
    if rng.random() < 0.2:
        return complex_sample(rng)
    if rng.random() < 0.06:
        return mixed_scale_sample(rng)
    if rng.random() < 0.5:
        return hazardous_sample(rng, rng.choice(list(hazard_scalars.KINDS)))
    return Sample(ORDINARY, random_form(rng), rng.choice(["float64"] * 5 + ["float32"]), rng.randint(2, 12))


class Outcome(Enum):
    AGREED = auto()
    # FFCx refuses the form, or finds it to be zero.
    SKIPPED = auto()


def difference(sample: Sample, code: str, output: str, runtime: Path) -> str | None:
    if sample.case:
        return hazard_states.fault(sample.case, code, output, harness.PLAIN)
    # This covers every entity and permutation, but its tolerance suits no hazard.
    if sample.kind == ORDINARY:
        share = harness.largest_difference(sample.form, code, output)
        if not share <= TOLERANCES[sample.scalar_type]:
            return f"the tensors differ by {share:.1e}"
    return entrywise.fault(sample.form, code, output, sample.period, runtime)


def attempt(runtime: Path, seed: str) -> Outcome | str:
    """Return the outcome, or describe the fault."""
    rng = random.Random(seed)
    try:
        sample = random_sample(rng)
        code = harness.ffcx_code(sample.form, scalar_type=sample.scalar_type, **sample.options)
    except Exception:
        return Outcome.SKIPPED
    if "A[" not in code:
        return Outcome.SKIPPED
    mode, target = rng.choice(["fast", "fast", "paper", "quadrature"]), rng.choice(["all", "avx2", "portable"])
    # Only this mode has the rewrites that such a sample is for.
    mode = "fast" if sample.kind == RESIDUAL else mode
    settings = {"scalar_type": sample.scalar_type, **sample.options, **cortado.options(mode, target=target)}
    with warnings.catch_warnings(), tempfile.TemporaryDirectory() as os.environ["CORTADO_CACHE"]:
        warnings.simplefilter("error", cortado.UnchangedKernelWarning)
        try:
            fault = difference(sample, code, harness.ffcx_code(sample.form, **settings), runtime)
        except Exception as error:
            fault = repr(error)
    return f"form {seed} ({sample.kind}, {sample.scalar_type}, {mode}, {target}): {fault}" if fault else Outcome.AGREED


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--runs", type=int, default=50)
    parser.add_argument("--first", type=int, default=0, help="the number of the first run")
    options = parser.parse_args()
    seeds = [f"{options.seed}.{options.first + run}" for run in range(options.runs)]
    with tempfile.TemporaryDirectory() as runtime, ProcessPoolExecutor() as pool:
        entrywise.build_runtime(Path(runtime))
        outcomes = Counter(pool.map(partial(attempt, Path(runtime)), seeds))
    agreed, skipped = outcomes.pop(Outcome.AGREED, 0), outcomes.pop(Outcome.SKIPPED, 0)
    print(*outcomes, f"{agreed} forms proved and agreed, {skipped} refused or zero, {len(outcomes)} faults", sep="\n")
    sys.exit(bool(outcomes) or not agreed)


if __name__ == "__main__":
    main()
