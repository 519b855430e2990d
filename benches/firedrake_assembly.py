"""Whole assembly in Firedrake, with its default flags, on a cube: its own kernels and loops beside cortado's."""

import statistics
import timeit
import warnings
from collections.abc import Callable
from typing import Any

import firedrake as fd
import numpy as np
from firedrake.assemble import get_assembler

from problems import helmholtz, neo_hookean_energy

import cortado

ROUNDS = 7


def linear_forms() -> dict[str, Any]:
    mesh = fd.UnitCubeMesh(24, 24, 24)
    x = fd.SpatialCoordinate(mesh)
    V = fd.FunctionSpace(mesh, "P", 1)
    temperature, test = fd.Function(V).interpolate(1 + x[0] * x[1]), fd.TestFunction(V)
    heat = (temperature * test + (1 + temperature**2) * fd.inner(fd.grad(temperature), fd.grad(test))) * fd.dx
    displacement = fd.Function(fd.VectorFunctionSpace(mesh, "P", 1)).interpolate(0.1 * x[2] * x)
    residual = fd.derivative(neo_hookean_energy(displacement, 1), displacement)
    return {
        "heat residual, degree 1": heat,
        "the heat Jacobian": fd.derivative(heat, temperature),
        "neo-Hookean residual, degree 1": residual,
        "its tangent": fd.derivative(residual, displacement),
    }


def higher_forms() -> dict[str, Any]:
    mesh = fd.UnitCubeMesh(12, 12, 12)
    x = fd.SpatialCoordinate(mesh)
    V = fd.FunctionSpace(mesh, "P", 3)
    coefficient = fd.Function(V).interpolate(1 + x[0] * x[1])
    operand = fd.Function(V).interpolate(fd.sin(x[0] + x[2]))
    matrix = helmholtz(coefficient, fd.TrialFunction(V), fd.TestFunction(V))
    displacement = fd.Function(fd.VectorFunctionSpace(mesh, "P", 2)).interpolate(0.1 * x[2] * x)
    residual = fd.derivative(neo_hookean_energy(displacement, 2), displacement)
    return {
        "Helmholtz, degree 3": matrix,
        "its action": fd.action(matrix, operand),
        "neo-Hookean residual, degree 2": residual,
        "its tangent": fd.derivative(residual, displacement),
    }


def assembly(form: Any) -> Callable[[], Any]:
    """Return a call that assembles `form` again into its tensor, as a solver does."""
    assembler = get_assembler(form)
    tensor = assembler.assemble()

    def again() -> Any:
        assembler.assemble(tensor=tensor)
        # PETSc's share of a matrix's assembly is put off until this is read.
        return tensor.petscmat if len(form.arguments()) == 2 else tensor.dat.data_ro

    return again


def entries(tensor: Any) -> np.ndarray:
    return tensor if isinstance(tensor, np.ndarray) else tensor.getValuesCSR()[2]


def seconds_before_and_after(form: Any) -> list[float]:
    cortado.disable()
    stock = assembly(form)
    cortado.enable()
    ours = assembly(form)
    expected = entries(stock())
    np.testing.assert_allclose(entries(ours()), expected, rtol=0, atol=1e-10 * np.abs(expected).max())
    rounds = [[timeit.timeit(call, number=1) for call in (stock, ours)] for _ in range(ROUNDS)]
    return [min(times) for times in zip(*rounds, strict=True)]


def main() -> None:
    warnings.simplefilter("error", cortado.UnchangedKernelWarning)
    for forms in (linear_forms, higher_forms):
        ratios = []
        for name, form in forms().items():
            stock, ours = seconds_before_and_after(form)
            ratios.append(stock / ours)
            print(f"{name:31} {1e3 * stock:7.1f} ms to {1e3 * ours:7.1f} ms, {stock / ours:.2f}x", flush=True)
        print(f"geometric mean {statistics.geometric_mean(ratios):.2f}x")


if __name__ == "__main__":
    main()
