"""The kernels of corpus/hazards print the same numbers before and after. Each has a main.c with the data that hurt."""

import subprocess

import pytest

import harness

FOLDERS = sorted((harness.ROOT / "corpus" / "hazards").iterdir())
PLAIN = "-O2 -std=c17"


def printed(folder, kernel, compiler, flags, scratch):
    command = [compiler, *flags.split(), f'-DSRC="{kernel}"', "-c", folder / "main.c", "-o", scratch / "main.o"]
    subprocess.run(command, check=True)
    # Linking with -ffast-math would flush denormals, which is no doing of the kernel's.
    subprocess.run([compiler, scratch / "main.o", "-o", scratch / "main", "-lm"], check=True)
    return subprocess.check_output([scratch / "main"], text=True)


def numbers(text):
    return [float(word) for word in text.replace(",", " ").split() if word != "=" and not word.startswith("A[")]


@pytest.mark.parametrize("flags", [PLAIN, "-O3 -march=native -ffast-math"], ids=["plain", "fast_math"])
@pytest.mark.parametrize("compiler", ["gcc", "clang"])
@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_the_output_prints_the_inputs_numbers(folder, compiler, flags, tmp_path):
    output = tmp_path / "out.c"
    assert harness.cortado("optimize", folder / "in.c", "-o", output).returncode == 0
    before = numbers(printed(folder, folder / "in.c", compiler, PLAIN, tmp_path))
    after = numbers(printed(folder, output, compiler, flags, tmp_path))
    # A reordered sum may change the last digits of each number.
    tolerance = 1e-6 if "float *restrict A" in (folder / "in.c").read_text() else 1e-11
    assert len(before) == 3 and after == pytest.approx(before, rel=tolerance, abs=0)
