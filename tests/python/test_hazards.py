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
    assert harness.cortado("optimize", folder / "in.c", "-o", output, "--strict").returncode == 0
    before = numbers(printed(folder, folder / "in.c", compiler, PLAIN, tmp_path))
    after = numbers(printed(folder, output, compiler, flags, tmp_path))
    # A reordered sum may change the last digits of each number.
    tolerance = 1e-6 if "float *restrict A" in (folder / "in.c").read_text() else 1e-11
    assert before and after == pytest.approx(before, rel=tolerance, abs=0)


@pytest.mark.parametrize("flags", [PLAIN, "-O3 -ffast-math", "-O3 -freciprocal-math"])
@pytest.mark.parametrize("name", ["quotient_on_an_edge", "complex_cut_fast_math"])
def test_clang_for_arm_keeps_the_bits_or_stops(name, flags, tmp_path):
    folder, output = harness.ROOT / "corpus" / "hazards" / name, tmp_path / "out.c"
    assert harness.cortado("optimize", folder / "in.c", "-o", output, "--strict").returncode == 0

    def on_arm(kernel, flags):
        target = ["--target=aarch64-linux-gnu", "-isystem", "/usr/aarch64-linux-gnu/include"]
        command = ["clang", *target, *flags.split(), f'-DSRC="{kernel}"', "-c", folder / "main.c"]
        built = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
        if built.returncode:
            return built.stderr
        subprocess.run(["aarch64-linux-gnu-gcc", "main.o", "-static", "-lm"], cwd=tmp_path, check=True)
        return subprocess.check_output(["qemu-aarch64", "./a.out"], cwd=tmp_path, text=True)

    before, after = on_arm(folder / "in.c", f"{PLAIN} -ffp-contract=off"), on_arm(output, flags)
    assert len(numbers(before)) == 1
    assert after == before or (flags != PLAIN and "cortado: this clang cannot keep" in after)
