"""Whole assembly in DOLFINx, as a solver calls it: cortado at DOLFINx's own flags beside FFCx with tuned ones.

    assembly.py vectors|matrices [CASE_REGEX] [--times-the-cells 10]
    mpiexec -n 2 python assembly.py matrices

A time covers one more assembly into an existing PETSc object: zeroing, packing, the loop and insertion. "first" is
cortado's first assembly, with its set-up, in units of the peer's time. "traffic" is the time to copy as many bytes as
the assembly must touch once, as a share of cortado's.
"""

import argparse
import re
import time
import timeit
from typing import Any

from mpi4py import MPI  # isort: skip  # DOLFINx needs it first.

import numpy as np
from dolfinx import fem
from dolfinx.fem import petsc

import assembly_forms
import harness

import cortado
from cortado._usage import usages

TUNED = {"cffi_extra_compile_args": ["-O3", "-march=native", "-ffast-math"]}
ROUNDS = 7
# The largest difference over the largest entry.
TOLERANCE = 1e-10
COMM = MPI.COMM_WORLD


class Assembler:
    def __init__(self, form: Any, conditions: list[Any]) -> None:
        self.form = form
        self.conditions = conditions
        self.tensor = petsc.create_matrix(form) if form.rank == 2 else petsc.create_vector(form.function_spaces[0])

    def seconds(self) -> float:
        COMM.barrier()
        start = time.process_time()
        if self.form.rank == 2:
            self.tensor.zeroEntries()
            petsc.assemble_matrix(self.tensor, self.form, bcs=self.conditions).assemble()
        else:
            with self.tensor.localForm() as local:
                local.zeroEntries()
            petsc.assemble_vector(self.tensor, self.form)
        return float(COMM.allreduce(time.process_time() - start, MPI.MAX))

    def values(self) -> np.ndarray:
        return self.tensor.getValuesCSR()[2] if self.form.rank == 2 else self.tensor.array_r


def copying_seconds(form: Any, assembler: Assembler) -> float:
    """A copy reads and writes each byte, as an assembly does its tensor. So the inputs count half."""
    geometry = assembler.form.mesh.geometry
    spaces = {id(function.function_space): function.function_space for function in form.coefficients()}
    inputs = [geometry.x, geometry.dofmaps[0], *(function.x.array for function in form.coefficients())]
    inputs += [space.dofmap.list for space in spaces.values()]
    source = np.ones(assembler.values().nbytes + sum(array.nbytes for array in inputs) // 2, np.uint8)
    target = source.copy()
    return min(timeit.repeat(lambda: np.copyto(target, source), number=1, repeat=ROUNDS))


def measure(case: assembly_forms.Case, times_the_cells: float) -> float:
    form, conditions = case.build(times_the_cells)
    usages.clear()
    peer = Assembler(fem.form(form, jit_options=TUNED), conditions)
    ours = Assembler(fem.form(form, form_compiler_options=cortado.options()), conditions)
    peer.seconds()
    first = ours.seconds()
    # Nothing stale can pass.
    for function in form.coefficients():
        function.x.array[:] *= 0.9
    theirs, mine = np.min([[peer.seconds(), ours.seconds()] for _ in range(ROUNDS)], axis=0)
    if not harness.difference(ours.values(), peer.values()) <= TOLERANCE:
        raise SystemExit(f"{case}: cortado's tensor differs from DOLFINx's")

    topology = ours.form.mesh.topology
    cells = topology.index_map(topology.dim).size_local
    stored = sum(usage.stored_bytes for usage in usages.values())
    traffic = copying_seconds(form, ours) / mine
    if COMM.rank == 0:
        times = f"{1e9 * theirs / cells:7.0f} to {1e9 * mine / cells:6.0f} ns a cell, {theirs / mine:5.2f}x"
        rest = f"first {first / theirs:3.1f}, traffic {traffic:3.0%}, {stored / cells:4.0f} stored bytes a cell"
        print(f"{case!s:22} {times}; {rest}", flush=True)
    return float(theirs / mine)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("suite", choices=("vectors", "matrices"))
    parser.add_argument("cases", nargs="?", default="")
    parser.add_argument("--times-the-cells", type=float, default=1)
    options = parser.parse_args()
    suite = assembly_forms.VECTORS if options.suite == "vectors" else assembly_forms.MATRICES
    gains = [measure(case, options.times_the_cells) for case in suite if re.search(options.cases, str(case))]
    if COMM.rank == 0:
        print(f"geometric mean {harness.geometric_mean(gains):.2f}x, worst {min(gains):.2f}x")


if __name__ == "__main__":
    main()
