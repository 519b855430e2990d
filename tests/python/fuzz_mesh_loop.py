"""The loop over the mesh against DOLFINx, on random forms, meshes, conditions and sequences of changes.

    python tests/python/fuzz_mesh_loop.py --seed 1 --runs 100
    mpiexec -n 3 python tests/python/fuzz_mesh_loop.py --seed 1 --runs 100

`--first RUN --runs 1` replays one run.
"""

import argparse
import os
import random
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "python"))
os.environ.setdefault("CORTADO_BINARY", str(ROOT / "target" / "release" / "cortado"))

from mpi4py import MPI  # noqa: E402  # isort: skip  # DOLFINx needs it first.

import numpy as np  # noqa: E402
from dolfinx import fem, la  # noqa: E402
from dolfinx.fem import petsc  # noqa: E402
from petsc4py import PETSc  # noqa: E402

from random_assemblies import Problem, fill, random_mesh  # noqa: E402

import cortado  # noqa: E402
from cortado._usage import usages  # noqa: E402

COMM = MPI.COMM_WORLD
STEPS = 6
# The largest difference over the largest entry, in units of the last place.
TOLERANCE = 2000
Pair = tuple[np.ndarray, np.ndarray]


class Trial:
    """Each method assembles with DOLFINx and with cortado, again and again, and yields both results."""

    def __init__(self, draw: random.Random, dtype: Any, cache: str) -> None:
        self.draw = draw
        self.dtype = dtype
        self.cache = cache
        self.problem = Problem(draw, random_mesh(draw, np.finfo(dtype).dtype.type, COMM), dtype)

    def compiled(self, form: Any) -> list[Any]:
        quickly = {"cache_dir": self.cache, "cffi_extra_compile_args": ["-O0"]}
        theirs = fem.form(form, dtype=self.dtype, jit_options=quickly)
        options = cortado.options(target=self.draw.choice([None, None, "avx2", "portable"]))
        return [theirs, fem.form(form, self.dtype, options, {"cache_dir": self.cache})]

    def steps(self) -> Iterator[bool]:
        """Yield whether to start from zero."""
        for _ in range(STEPS):
            yield self.draw.random() < 0.5
            self.problem.change()

    def packing(self, forms: list[Any]) -> list[dict[str, Any]]:
        """Sometimes the script packs, and changes the data before it assembles."""
        if self.draw.random() < 0.8:
            return [{}, {}]
        packed = [{"constants": fem.pack_constants(own), "coeffs": fem.pack_coefficients(own)} for own in forms]
        self.problem.change()
        return packed

    def scalar(self) -> Iterator[Pair]:
        forms = self.compiled(self.problem.form([]))
        for _ in self.steps():
            # The terms of a sum may cancel, so its error is judged against 1.
            totals = [fem.assemble_scalar(own, **given) for own, given in zip(forms, self.packing(forms), strict=True)]
            yield np.array([totals[0], 1]), np.array([totals[1], 1])

    def vector(self) -> Iterator[Pair]:
        field = self.problem.fields[0]
        forms = self.compiled(self.problem.form([field.function_space]))
        vectors = [np.zeros_like(field.x.array) for _ in forms]
        for from_zero in self.steps():
            for form, vector, given in zip(forms, vectors, self.packing(forms), strict=True):
                vector *= not from_zero
                fem.assemble_vector(vector, form, **given)
            yield vectors[0], vectors[1]
        # Into the array of one of its own coefficients.
        before = field.x.array.copy()
        for form, vector in zip(forms, vectors, strict=True):
            field.x.array[:] = before
            vector[:] = fem.assemble_vector(field.x.array, form)
        yield vectors[0], vectors[1]

    def two_spaces(self) -> list[Any]:
        first = self.problem.space()
        return [first, first if self.draw.random() < 0.6 else self.problem.space()]

    def lifting(self) -> Iterator[Pair]:
        test, trial = self.two_spaces()
        forms = self.compiled(self.problem.form([test, trial]))
        known = fem.Function(trial, dtype=self.dtype)
        vectors = [fem.create_vector(test, self.dtype).array for _ in forms]
        conditions = [self.problem.condition(trial)]
        for is_new in self.steps():
            conditions = self.problem.conditions([trial]) if is_new else conditions
            fill(known, self.draw)
            extras = self.draw.choice([{}, {"x0": [known.x.array], "alpha": -0.7}])
            for form, vector, given in zip(forms, vectors, self.packing(forms), strict=True):
                listed = {name: [value] for name, value in given.items()}
                fem.apply_lifting(vector, [form], [conditions], **extras, **listed)
            yield vectors[0], vectors[1]

    def csr_matrix(self) -> Iterator[Pair]:
        spaces = self.two_spaces()
        if spaces[0].dofmap.bs != spaces[1].dofmap.bs:
            spaces[1] = spaces[0]
        forms = self.compiled(self.problem.form(spaces))
        mode = self.draw.choice([la.BlockMode.compact, la.BlockMode.expanded])
        matrices = [fem.create_matrix(form, mode) for form in forms]
        for from_zero in self.steps():
            conditions = self.problem.conditions(spaces)
            for form, matrix, given in zip(forms, matrices, self.packing(forms), strict=True):
                matrix.data[:] *= not from_zero
                fem.assemble_matrix(matrix, form, conditions, **given)
            yield matrices[0].data, matrices[1].data

    def petsc_matrix(self) -> Iterator[Pair]:
        spaces = self.two_spaces()
        forms = self.compiled(self.problem.form(spaces))
        kind = self.draw.choice([None, None, "baij"]) if spaces[0] is spaces[1] else None
        matrices = [petsc.create_matrix(form, kind) for form in forms]
        disturbance = None
        for from_zero in self.steps():
            conditions = self.problem.conditions(spaces)
            for form, matrix, given in zip(forms, matrices, self.packing(forms), strict=True):
                if from_zero and disturbance is not add_an_entry:
                    matrix.zeroEntries()
                petsc.assemble_matrix(matrix, form, conditions, **given).assemble()
            yield dense(matrices[0]), dense(matrices[1])
            disturbance = None if kind else self.draw.choice([None, None, None, add_an_entry, drop_a_row, duplicate])
            matrices = [disturbance(own) for own in matrices] if disturbance else matrices

    def block_matrix(self) -> Iterator[Pair]:
        first, second = self.problem.space(), self.problem.space()
        diagonal, upper, lower = (
            self.compiled(self.problem.form(own)) for own in ([first] * 2, [first, second], [second, first])
        )
        blocks = [[[diagonal[at], upper[at]], [lower[at], None]] for at in range(2)]
        kind = self.draw.choice([None, "nest"])
        matrices = [petsc.create_matrix(own, kind) for own in blocks]
        for from_zero in self.steps():
            conditions = self.problem.conditions([first])
            for own, matrix in zip(blocks, matrices, strict=True):
                if from_zero:
                    matrix.zeroEntries()
                petsc.assemble_matrix(matrix, own, conditions).assemble()
            yield dense(matrices[0]), dense(matrices[1])


def dense(matrix: Any) -> np.ndarray:
    """Return this rank's rows."""
    if matrix.getType() == "nest":
        parts = [matrix.getNestSubMatrix(*at) for at in [(0, 0), (0, 1), (1, 0)]]
        return np.concatenate([dense(part).ravel() for part in parts])
    rows = np.arange(*matrix.getOwnershipRange(), dtype=PETSc.IntType)
    return matrix.getValues(rows, np.arange(matrix.getSize()[1], dtype=PETSc.IntType))


def add_an_entry(matrix: Any) -> Any:
    matrix.setOption(PETSc.Mat.Option.NEW_NONZERO_ALLOCATION_ERR, False)
    first, end = matrix.getOwnershipRange()
    if end > first:
        matrix.setValue(first, matrix.getSize()[1] - 1, 0.5, PETSc.InsertMode.ADD_VALUES)
    # It stays unassembled, with a gap in its first row.
    return matrix


def drop_a_row(matrix: Any) -> Any:
    matrix.setOption(PETSc.Mat.Option.NEW_NONZERO_ALLOCATION_ERR, False)
    matrix.setOption(PETSc.Mat.Option.KEEP_NONZERO_PATTERN, False)
    matrix.zeroRows(range(*matrix.getOwnershipRange())[:1], diag=0)
    return matrix


def duplicate(matrix: Any) -> Any:
    return matrix.copy()


def difference(expected: np.ndarray, found: np.ndarray) -> float:
    largest = COMM.allreduce(np.abs(expected).max(initial=0), MPI.MAX)
    apart = np.nan_to_num(np.abs(found - expected), nan=np.inf).max(initial=0)
    return float(COMM.allreduce(apart, MPI.MAX) / max(largest, 1e-3))


def one_run(seed: int, run: int, cache: str) -> tuple[str, float]:
    """Return what was assembled, and the largest difference in units of the last place."""
    draw = random.Random(f"{seed} {run}")
    kinds: list[Callable[[Trial], Iterator[Pair]]] = [Trial.scalar, Trial.vector, Trial.vector, Trial.lifting]
    kinds += [Trial.csr_matrix, Trial.petsc_matrix, Trial.petsc_matrix, Trial.block_matrix]
    kind = kinds[run % len(kinds)]
    dtype: Any = draw.choice([np.float64, np.float64, np.float32, np.complex128, np.complex64])
    if kind in (Trial.petsc_matrix, Trial.block_matrix):
        dtype = PETSc.ScalarType
    trial = Trial(draw, dtype, cache)
    worst = max(difference(*pair) for pair in kind(trial))
    return f"{kind.__name__} on {trial.problem.domain.topology.cell_name()} in {dtype.__name__}", worst / np.finfo(
        dtype
    ).eps


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--runs", type=int, default=40)
    parser.add_argument("--first", type=int, default=0)
    options = parser.parse_args()
    faults = 0
    with tempfile.TemporaryDirectory() as folder:
        cache = os.environ["CORTADO_CACHE"] = COMM.bcast(folder)
        for run in range(options.first, options.first + options.runs):
            description, units = one_run(options.seed, run, cache)
            faults += not units <= TOLERANCE
            if COMM.rank == 0:
                print(f"{'ok   ' if units <= TOLERANCE else 'FAULT'} run {run}: {description}: {units:.3g}", flush=True)
        COMM.barrier()
    routes = COMM.allreduce(sum((usage.routes for usage in usages.values()), Counter()))
    if COMM.rank == 0:
        for route, calls in routes.most_common():
            print(f"{calls} calls by {route}")
        print(f"{options.runs} runs, {faults} faults")
    sys.exit(faults > 0 or not any(route.is_mesh_loop for route in routes))


if __name__ == "__main__":
    main()
