"""The loop over the mesh under DOLFINx 0.11."""

import re
from pathlib import Path

import pytest

from programs import BINARY, attempt, python

FUZZER = Path(__file__).with_name("fuzz_mesh_loop.py")
SETUP = """
from mpi4py import MPI
import gc
import numpy as np
import pytest
import ufl
from dolfinx import fem, mesh
from dolfinx.fem import petsc
from dolfinx.fem.assemble import assemble_vector, pack_coefficients
import cortado
from cortado._usage import usages

domain = mesh.create_unit_cube(MPI.COMM_WORLD, 5, 4, 3)
V = fem.functionspace(domain, ("P", 1))
f, u, v = fem.Function(V), ufl.TrialFunction(V), ufl.TestFunction(V)
f.x.array[:] = 2
cortado.enable()
"""


def program(text, **keywords):
    return python("-c", SETUP + text + "\ncortado.report()", **keywords).stdout


@pytest.mark.parametrize(("ranks", "seed", "runs"), [(1, 1, 8), (2, 2, 8)])
def test_random_assemblies_give_the_hosts_results(ranks, seed, runs):
    printed = python(FUZZER, "--seed", str(seed), "--runs", str(runs), ranks=ranks).stdout
    assert f"{runs} runs, 0 faults" in printed
    assert "the host's assembler" not in printed


def test_a_script_that_packs_keeps_the_values_of_that_moment():
    steps = """
load = fem.form(f * v * ufl.dx)
from dolfinx.fem.petsc import pack_coefficients as imported_late
packed = [pack(load) for pack in (pack_coefficients, imported_late, fem.pack_coefficients)]
f.x.array[:] = 3
assert [assemble_vector(load, coeffs=own).array.sum() for own in packed] == pytest.approx([2, 2, 2])
assert assemble_vector(load).array.sum() == pytest.approx(3)

with pytest.raises(ValueError, match="120 local unknowns, and the vector only 119"):
    assemble_vector(np.zeros(119), load)
with pytest.raises(RuntimeError, match="a field is too short"):
    assemble_vector(load, coeffs={key: own[1:] for key, own in packed[0].items()})
"""
    assert re.search(r"vector at <string>:\d+: .*\n    4 calls by the mesh loop\n", program(steps))


def test_positions_take_at_most_half_the_matrix_and_go_with_it():
    steps = """
forms = [fem.form(f * u * v * ufl.dx + u * v * ufl.ds), fem.form(u("+") * v("-") * ufl.dS + u * v * ufl.dx)]
stored = lambda: sum(usage.stored_bytes for usage in usages.values())
for form, total in zip(forms, [2 + 6, None]):
    A = petsc.assemble_matrix(form)
    A.assemble()
    first = A.getValuesCSR()[2].copy()
    without = stored()
    for _ in range(2):
        A.zeroEntries()
        petsc.assemble_matrix(A, form).assemble()
    values = A.getValuesCSR()[2]
    assert values == pytest.approx(first, rel=1e-13) and values.sum() == pytest.approx(total or first.sum())
    assert 0 < stored() - without <= (12 * len(values) + 4 * A.size[0]) / 2
    A.destroy()
    assert stored() == without

other = fem.functionspace(domain, ("DG", 0))
small = petsc.create_matrix(forms[0])
with pytest.raises(ValueError, match="360 local unknowns, and the matrix only 120"):
    petsc.assemble_matrix(small, fem.form(ufl.TrialFunction(other) * ufl.TestFunction(other) * ufl.dx))
"""
    report = program(steps)
    assert "1 call by the mesh loop, with PETSc inserting because the matrix has no pattern yet" in report
    assert "2 calls by the mesh loop\n" in report
    assert re.search(r"stored indices: [\d,]+ bytes now, [\d,]+ at most", report)


def test_threads_may_assemble_one_form():
    steps = """
from concurrent.futures import ThreadPoolExecutor
import sys
sys.setswitchinterval(1e-6)
load = fem.form(f * v * ufl.dx)
with ThreadPoolExecutor(3) as pool:
    sums = list(pool.map(lambda b: assemble_vector(b, load).sum(), np.zeros((600, 120))))
assert sums == pytest.approx([2] * 600)
"""
    assert "calls by the mesh loop" in program(steps)


def test_an_element_in_single_precision_leaves_its_double_alone():
    steps = """
for dtype, bound in [(np.float32, 1e-5), (np.float64, 1e-13)]:
    cube = mesh.create_unit_cube(MPI.COMM_WORLD, 2, 2, 2, dtype=dtype)
    field = fem.Function(fem.functionspace(cube, ("N1curl", 2)), dtype=dtype)
    field.interpolate(lambda x: x)
    error = field - ufl.SpatialCoordinate(cube)
    assert fem.assemble_scalar(fem.form(ufl.inner(error, error) * ufl.dx, dtype=dtype)) < bound**2
"""
    assert program(steps).count("1 call by the mesh loop") == 2


def test_a_vector_without_its_untouched_ghosts_goes_to_the_host():
    steps = """
cells = fem.functionspace(domain, ("DG", 0))
volumes = petsc.create_vector(cells)
assemble_vector(volumes.array, fem.form(ufl.TestFunction(cells) * ufl.dx))
assert volumes.sum() == pytest.approx(1)
"""
    assert "because the vector has only the entries that the form touches" in program(steps, ranks=2)


def test_what_the_loop_does_not_understand_goes_to_the_host_with_the_reason():
    steps = """
half, cells = mesh.create_submesh(domain, 3, mesh.locate_entities(domain, 3, lambda x: x[1] < 0.51))[:2]
on_half = fem.form(f * ufl.dx(half), entity_maps=[cells])
assert fem.assemble_scalar(on_half) == pytest.approx(1)
stock = fem.form(f * ufl.dx, form_compiler_options=cortado.options(mode="none"))
assert fem.assemble_scalar(stock) == pytest.approx(2)
"""
    report = program(steps)
    assert "1 call by the host's assembler, because the form has functions on another mesh" in report
    assert "1 call by the host's assembler, because a kernel was left unchanged" in report


def test_the_loop_can_be_turned_off_and_survives_a_missing_compiler(tmp_path):
    steps = "assert fem.assemble_scalar(fem.form(f * ufl.dx)) == pytest.approx(2)"
    assert "because CORTADO_MESH_LOOP is 0" in program(steps, CORTADO_MESH_LOOP=0)
    assert "1 call by the mesh loop" in program(steps)
    [library] = tmp_path.glob("fenics/cortado-notes/loop-*.so")
    library.unlink()
    assert "because the loop over the mesh could not be compiled" in program(steps, CC="false")


def test_a_second_job_waits_for_the_first_and_outlives_one_that_is_killed(tmp_path):
    slow = tmp_path / "slow-cortado"
    slow.write_text(f'#!/bin/sh\n[ "$1" != optimize ] || $BEFORE\nexec "{BINARY}" "$@"\n')
    slow.chmod(0o755)
    steps = "assert fem.assemble_scalar(fem.form(f * ufl.dx, jit_options={'timeout': 1}, jit_comm=MPI.COMM_SELF)) > 0"
    kill = tmp_path / "kill-the-job"
    kill.write_text("#!/bin/sh\nkill -9 $JOB\n")
    kill.chmod(0o755)
    killed = "import os\nos.environ['JOB'] = str(os.getpid())\n" + steps
    assert attempt("python", "-c", SETUP + killed, CORTADO_BINARY=slow, BEFORE=kill).returncode == -9
    # Each rank compiles by itself, as two jobs do, and the first takes longer than FFCx would wait.
    assert "cortado optimized 1 of 1 kernels" in program(steps, ranks=2, CORTADO_BINARY=slow, BEFORE="sleep 3")
