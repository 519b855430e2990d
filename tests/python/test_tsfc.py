"""The kernels of corpus/tsfc: optimized, proved, compiled and compared."""

import ctypes

import basix
import numpy as np
import pytest

import harness

KERNELS = sorted((harness.ROOT / "corpus" / "tsfc").glob("*.c"))
CELLS = {"hex": "hexahedron", "quad": "quadrilateral"}
LENGTH = 1024


def tensor(code, compiler, corners, seed):
    """TSFC passes the tensor, the packed coordinates, and then each coefficient apart."""
    rng = np.random.default_rng(seed)
    coordinates = corners + rng.uniform(-0.1, 0.1, corners.shape)
    arrays = [np.zeros(LENGTH), coordinates, *rng.uniform(0.01, 0.1, (4, LENGTH))]
    kernel = harness.build(code, harness.PLAIN, compiler).form_cell_integral
    kernel(*(ctypes.c_void_p(array.ctypes.data) for array in arrays))
    return arrays[0]


@pytest.mark.parametrize("mode", ["fast", "paper"])
@pytest.mark.parametrize("path", KERNELS, ids=lambda path: path.stem)
def test_a_kernel_of_tsfc_is_proved_and_agrees(path, mode, tmp_path):
    output = tmp_path / "out.c"
    optimized = harness.cortado("optimize", path, "-o", output, "--strict", "--mode", mode)
    assert optimized.returncode == 0, optimized.stderr
    verified = harness.cortado("verify", path, output, "--certificate", tmp_path / "out.cert.json")
    assert verified.returncode == 0, verified.stdout

    corners = basix.geometry(basix.CellType[CELLS.get(path.stem.split("_")[1], "tetrahedron")])
    for seed, compiler in enumerate(["gcc", "clang"]):
        expected, actual = (tensor(file.read_text(), compiler, corners, seed) for file in (path, output))
        assert expected.any() and harness.difference(actual, expected) <= 1e-12
