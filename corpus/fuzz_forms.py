"""Random UFL forms through FFCx and the plug-in. A warning, a crash or a different tensor is a fault."""

import argparse
import os
import random
import sys
import tempfile
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "benches"))

import basix.ufl
import ufl

import harness

import cortado
from awkward import mesh

CELLS = ["interval", "triangle", "triangle", "quadrilateral", "tetrahedron", "tetrahedron", "hexahedron", "prism"]
TOLERANCES = {"float64": 1e-11, "float32": 1e-3}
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
        field = linear(rng, rng.choice(fields), domain.geometric_dimension)
        leaves = [field, ufl.Constant(domain), ufl.SpatialCoordinate(domain)[0], ufl.JacobianDeterminant(domain)]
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


def attempt(seed: str) -> str:
    """Return "agreed", "skipped" if FFCx refuses the form or finds it to be zero, or the fault."""
    rng = random.Random(seed)
    try:
        form = random_form(rng)
        scalar_type = rng.choice(["float64"] * 5 + ["float32"])
        code = harness.ffcx_code(form, scalar_type=scalar_type)
    except Exception:
        return "skipped"
    if "A[" not in code:
        return "skipped"
    mode, target = rng.choice(["fast", "fast", "paper", "quadrature"]), rng.choice(["all", "avx2", "portable"])
    settings = {"scalar_type": scalar_type, **cortado.options(mode, target=target)}
    with warnings.catch_warnings(), tempfile.TemporaryDirectory() as os.environ["CORTADO_CACHE"]:
        warnings.simplefilter("error", cortado.UnchangedKernelWarning)
        try:
            difference = harness.largest_difference(form, code, harness.ffcx_code(form, **settings))
        except Exception as error:
            return f"form {seed}: {error}"
    return "agreed" if difference <= TOLERANCES[scalar_type] else f"form {seed}: the tensors differ by {difference:.1e}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--runs", type=int, default=50)
    options = parser.parse_args()
    with ProcessPoolExecutor() as pool:
        outcomes = Counter(pool.map(attempt, [f"{options.seed}.{run}" for run in range(options.runs)]))
    agreed, skipped = outcomes.pop("agreed", 0), outcomes.pop("skipped", 0)
    print(*outcomes, f"{agreed} forms proved and agreed, {skipped} refused or zero, {len(outcomes)} faults", sep="\n")
    sys.exit(bool(outcomes) or not agreed)


if __name__ == "__main__":
    main()
