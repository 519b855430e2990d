"""Forms across everything FFCx generates: ranks, measures, cells, elements, functions, options.

`FORMS` maps a name to a function that builds the form or expression, and `OPTIONS` maps a name
to the FFCx options that it needs.
"""

from collections.abc import Callable
from typing import Any

import basix.ufl
import numpy as np
import ufl
from ufl import Coefficient, TestFunction, avg, div, dot, dS, ds, dx, grad, inner, jump

from awkward import arguments, mesh, space

Builder = Callable[[], Any]
FORMS: dict[str, Builder] = {}
OPTIONS: dict[str, dict[str, Any]] = {}


def form(**options: Any) -> Callable[[Builder], Builder]:
    def register(build: Builder) -> Builder:
        FORMS[build.__name__] = build
        OPTIONS[build.__name__] = options
        return build

    return register


def weighted_laplacian(V: Any, measure: Any = dx) -> Any:
    u, v = arguments(V)
    return Coefficient(V) * inner(grad(u), grad(v)) * measure


def tensor_product_space(cell: basix.CellType, degree: int) -> Any:
    def element(order: int) -> Any:
        family, variant = basix.ElementFamily.P, basix.LagrangeVariant.gll_warped
        return basix.ufl.wrap_element(basix.create_tp_element(family, cell, order, variant))

    dimension = len(basix.topology(cell)) - 1
    domain = ufl.Mesh(basix.ufl.blocked_element(element(1), shape=(dimension,)))
    return ufl.FunctionSpace(domain, element(degree))


@form()
def volume() -> Any:
    return 1 * dx(mesh("tetrahedron"))


@form()
def energy_functional() -> Any:
    f = Coefficient(space(mesh("tetrahedron"), "P", 3))
    return (inner(grad(f), grad(f)) + f**4) * dx


@form()
def boundary_flux() -> Any:
    m = mesh("tetrahedron")
    return dot(grad(Coefficient(space(m, "P", 2))), ufl.FacetNormal(m)) * ds


@form()
def jump_functional() -> Any:
    f = Coefficient(space(mesh("triangle"), "DG", 2))
    return jump(f) ** 2 * dS


@form()
def source_vector() -> Any:
    m = mesh("triangle")
    x = ufl.SpatialCoordinate(m)
    return ufl.sin(x[0]) * ufl.exp(-(x[1] ** 2)) * TestFunction(space(m, "P", 3)) * dx


@form()
def traction_vector() -> Any:
    m = mesh("tetrahedron")
    v = TestFunction(space(m, "P", 2, (3,)))
    return dot(ufl.Constant(m, (3, 3)) * ufl.FacetNormal(m), v) * ds


@form()
def upwind_advection() -> Any:
    m = mesh("tetrahedron")
    u, v = arguments(space(m, "DG", 1))
    b, n = Coefficient(space(m, "P", 1, (3,))), ufl.FacetNormal(m)
    outflow = (dot(b, n) + abs(dot(b, n))) / 2
    return -u * dot(b, grad(v)) * dx + jump(outflow * u) * jump(v) * dS + outflow * u * v * ds


@form()
def interior_penalty_tetrahedron() -> Any:
    m = mesh("tetrahedron")
    u, v = arguments(space(m, "DG", 2))
    n, h = ufl.FacetNormal(m), avg(ufl.CellDiameter(m))
    consistency = dot(avg(grad(u)), jump(v, n)) + dot(jump(u, n), avg(grad(v)))
    return (10 / h * jump(u) * jump(v) - consistency) * dS


@form()
def hexahedron_facets() -> Any:
    V = space(mesh("hexahedron"), "DG", 1)
    u, v = arguments(V)
    return avg(Coefficient(V)) * jump(u) * jump(v) * dS + u * v * ds


@form()
def vertex_load() -> Any:
    V = space(mesh("triangle"), "P", 2)
    u, v = arguments(V)
    return Coefficient(V) * u * v * ufl.dP


@form()
def ridge_mass() -> Any:
    V = space(mesh("tetrahedron"), "P", 2)
    u, v = arguments(V)
    return Coefficient(V) * u * v * ufl.Measure("ridge")


@form()
def gradient_expression() -> Any:
    f = Coefficient(space(mesh("tetrahedron"), "P", 2))
    return f * grad(f), np.random.default_rng(0).uniform(0, 0.3, (11, 3))


@form()
def operator_expression() -> Any:
    V = space(mesh("triangle"), "P", 2)
    points = np.random.default_rng(0).uniform(0, 0.5, (5, 2))
    return Coefficient(V) * grad(ufl.TrialFunction(V)), points


@form()
def facet_expression() -> Any:
    m = mesh("triangle")
    f = Coefficient(space(m, "P", 2))
    return f * ufl.FacetNormal(m), np.array([[0.25], [0.5], [0.9]])


@form()
def interval_laplacian() -> Any:
    return weighted_laplacian(space(mesh("interval"), "P", 5))


@form()
def quadrilateral_laplacian() -> Any:
    return weighted_laplacian(space(mesh("quadrilateral"), "P", 2))


@form()
def prism_laplacian() -> Any:
    V = space(mesh("prism"), "P", 2)
    u, v = arguments(V)
    return weighted_laplacian(V) + u * v * ds


@form()
def pyramid_mass() -> Any:
    u, v = arguments(space(mesh("pyramid"), "P", 1))
    return u * v * dx


@form()
def curved_elasticity() -> Any:
    u, v = arguments(space(mesh("tetrahedron", 2), "P", 2, (3,)))
    return (inner(ufl.sym(grad(u)), ufl.sym(grad(v))) + div(u) * div(v)) * dx(degree=4)


@form()
def curved_boundary() -> Any:
    m = mesh("triangle", 2)
    u, v = arguments(space(m, "P", 2))
    return dot(grad(u), ufl.FacetNormal(m)) * v * ds


@form()
def surface_laplacian() -> Any:
    return weighted_laplacian(space(mesh("triangle", dim=3), "P", 2))


@form()
def embedded_curve() -> Any:
    return weighted_laplacian(space(mesh("interval", 2, dim=2), "P", 2), dx(degree=4))


@form()
def mixed_poisson() -> Any:
    m = mesh("triangle")
    parts = [basix.ufl.element("BDM", "triangle", 2), basix.ufl.element("DG", "triangle", 1)]
    W = ufl.FunctionSpace(m, basix.ufl.mixed_element(parts))
    (sigma, u), (tau, v) = ufl.TrialFunctions(W), ufl.TestFunctions(W)
    return (inner(sigma, tau) + u * div(tau) + div(sigma) * v) * dx


@form()
def maxwell_boundary() -> Any:
    m = mesh("tetrahedron")
    u, v = arguments(space(m, "N1curl", 1))
    n = ufl.FacetNormal(m)
    return inner(ufl.cross(n, u), ufl.cross(n, v)) * ds + inner(ufl.curl(u), ufl.curl(v)) * dx


@form()
def rectangular_divergence() -> Any:
    m = mesh("tetrahedron")
    return div(ufl.TrialFunction(space(m, "P", 3, (3,)))) * TestFunction(space(m, "P", 2)) * dx


@form()
def symmetric_tensor_mass() -> Any:
    element = basix.ufl.element("P", "triangle", 1, shape=(2, 2), symmetry=True)
    u, v = arguments(ufl.FunctionSpace(mesh("triangle"), element))
    return inner(u, v) * dx


@form()
def regge_mass() -> Any:
    u, v = arguments(space(mesh("triangle"), "Regge", 1))
    return inner(u, v) * dx


@form()
def quadrature_coefficient() -> Any:
    m = mesh("tetrahedron")
    points = basix.ufl.quadrature_element("tetrahedron", value_shape=(3,), degree=4)
    stress = Coefficient(ufl.FunctionSpace(m, points))
    return inner(stress, grad(TestFunction(space(m, "P", 2)))) * dx(degree=4)


@form()
def quadrature_argument() -> Any:
    m = mesh("triangle")
    u, v = arguments(ufl.FunctionSpace(m, basix.ufl.quadrature_element("triangle", degree=3)))
    return Coefficient(space(m, "P", 2)) * u * v * dx(degree=3)


@form()
def three_rules() -> Any:
    V = space(mesh("triangle"), "P", 2)
    u, v = arguments(V)
    f = Coefficient(V)
    stiffness = inner(grad(u), grad(v)) * dx(degree=2)
    return stiffness + f * u * v * dx(degree=1) + ufl.exp(f) * u * v * dx(degree=6)


@form()
def conditionals() -> Any:
    V = space(mesh("triangle"), "P", 2)
    f, g = Coefficient(V), Coefficient(V)
    inside = ufl.And(ufl.gt(f, 0.8), ufl.Or(ufl.Not(ufl.le(g, 1)), ufl.eq(f, g)))
    value = ufl.conditional(inside, f / g, ufl.sign(f - 1)) + ufl.conditional(ufl.ne(f, 0), 1, 2)
    return (value + ufl.max_value(f, g) * ufl.min_value(f, 1)) * TestFunction(V) * dx


@form()
def conditional_argument() -> Any:
    V = space(mesh("triangle"), "P", 2)
    u, v = arguments(V)
    return ufl.conditional(ufl.lt(Coefficient(V), 1), 3 * u, 2 * u) * v * dx


@form()
def math_functions() -> Any:
    V = space(mesh("triangle"), "P", 1)
    f = Coefficient(V)
    unary = [ufl.sqrt, ufl.exp, ufl.ln, ufl.cos, ufl.sin, ufl.tan, ufl.cosh, ufl.sinh, ufl.tanh]
    unary += [ufl.acos, ufl.asin, ufl.atan, ufl.erf, abs]
    total = sum(function(f / 4) for function in unary) + ufl.atan2(f, 2) + f**f
    return (total + ufl.bessel_J(1, f) + ufl.bessel_Y(0, f)) * TestFunction(V) * dx(degree=4)


@form()
def cell_geometry() -> Any:
    m = mesh("tetrahedron")
    u, v = arguments(space(m, "P", 1))
    size = ufl.Circumradius(m) + ufl.MinCellEdgeLength(m) + ufl.CellVolume(m)
    return size * u * v * dx + (ufl.FacetArea(m) + ufl.MaxFacetEdgeLength(m)) * u * v * ds


@form()
def nearly_symmetric() -> Any:
    u, v = arguments(space(mesh("triangle"), "P", 3))
    return (inner(grad(u), grad(v)) + 1e-9 * u.dx(0) * v) * dx


@form()
def navier_stokes_jacobian() -> Any:
    parts = [
        basix.ufl.element("P", "triangle", 2, shape=(2,)),
        basix.ufl.element("P", "triangle", 1),
    ]
    m = mesh("triangle")
    W = ufl.FunctionSpace(m, basix.ufl.mixed_element(parts))
    w = Coefficient(W)
    (u, p), (v, q) = ufl.split(w), ufl.TestFunctions(W)
    viscous = ufl.Constant(m) * inner(grad(u), grad(v))
    return ufl.derivative((viscous + inner(grad(u) * u, v) - p * div(v) + q * div(u)) * dx, w)


@form(scalar_type="float32")
def single_precision_laplacian() -> Any:
    element = basix.ufl.element("P", "tetrahedron", 1, shape=(3,), dtype=np.float32)
    basis = basix.ufl.element("P", "tetrahedron", 2, dtype=np.float32)
    return weighted_laplacian(ufl.FunctionSpace(ufl.Mesh(element), basis))


@form(scalar_type="float32")
def single_precision_residual() -> Any:
    V = space(mesh("triangle"), "P", 2)
    f = Coefficient(V)
    slope = ufl.sqrt(1.1 + inner(grad(f), grad(f)))
    return (0.3 * inner(grad(f), grad(TestFunction(V))) / slope + f**2.5 * TestFunction(V)) * dx


@form(part="diagonal")
def diagonal_elasticity() -> Any:
    u, v = arguments(space(mesh("tetrahedron"), "P", 2, (3,)))
    return inner(ufl.sym(grad(u)), ufl.sym(grad(v))) * dx


@form(part="diagonal")
def diagonal_laplacian() -> Any:
    return weighted_laplacian(space(mesh("quadrilateral"), "P", 2))


@form(sum_factorization=True)
def factored_laplacian() -> Any:
    u, v = arguments(tensor_product_space(basix.CellType.quadrilateral, 3))
    return inner(grad(u), grad(v)) * dx


@form(sum_factorization=True)
def factored_action() -> Any:
    V = tensor_product_space(basix.CellType.hexahedron, 2)
    return inner(grad(Coefficient(V)), grad(TestFunction(V))) * dx


@form()
def navier_stokes_residual() -> Any:
    """Its viscous and pressure terms are linear, in fields of two sizes. The convective term is not."""
    domain = mesh("triangle")
    parts = [basix.ufl.element("P", "triangle", 3, shape=(2,)), basix.ufl.element("P", "triangle", 2)]
    W = ufl.FunctionSpace(domain, basix.ufl.mixed_element(parts))
    (u, p), (v, q) = ufl.split(Coefficient(W)), ufl.TestFunctions(W)
    viscous = 2 * ufl.Constant(domain) * inner(ufl.sym(grad(u)), ufl.sym(grad(v)))
    return (viscous + inner(grad(u) * u, v) - p * div(v) + q * div(u)) * dx(degree=9)
