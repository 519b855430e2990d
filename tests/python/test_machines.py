"""Kernels on machines unlike this one: Arm under qemu, and a thread with musl's small stack."""

import subprocess

import pytest

import harness

DRIVER = """
#include <math.h>
#include <pthread.h>
#include <stdio.h>
typedef void kernel(double *, double *, double *, double *, int *, int *, void *);
kernel before, after;
enum { ENTRIES = 1 << 16 };
static double tensors[2][ENTRIES], w[ENTRIES], x[24] = {0.1, 0, 0, 1, 0.1, 0, 0, 0.9, 0.2, 1, 1, 0.7,
                                                        0, 0, 1, 1, 0, 1, 0, 1, 1, 1, 1, 1.6};
static int zeros[2];
static void *run_after(void *nothing) { after(tensors[1], w, w, x, zeros, zeros, 0); return nothing; }
int main(void) {
  for (int at = 0; at < ENTRIES; ++at) w[at] = 1 + 0.01 * sin(at);
  before(tensors[0], w, w, x, zeros, zeros, 0);
  pthread_attr_t small;
  pthread_t thread;
  if (pthread_attr_init(&small) || pthread_attr_setstacksize(&small, 128 << 10)) return 1;
  if (pthread_attr_setguardsize(&small, 1 << 20)) return 1;
  if (pthread_create(&thread, &small, run_after, 0) || pthread_join(thread, 0)) return 1;
  double largest = 0, difference = 0;
  for (int at = 0; at < ENTRIES; ++at) {
    largest = fmax(largest, fabs(tensors[0][at]));
    difference += fabs(tensors[0][at] - tensors[1][at]);
  }
  printf("%g", difference / largest);
}
"""
ARM = "aarch64-linux-gnu-gcc"


def difference(folder, name, source, output, compiler, runner=()):
    """The sum of the differences, over the largest entry."""
    (folder / "main.c").write_text(DRIVER)
    for version, code, level in ("before", source, "-O0"), ("after", output, "-O2"):
        command = [*harness.compile_command(f"{level} -std=c17 -D{name}={version}", compiler), "-o", f"{version}.o"]
        subprocess.run(command, input=code, text=True, cwd=folder, check=True)
    subprocess.run([compiler, "main.c", "before.o", "after.o", "-static", "-lm", "-pthread"], cwd=folder, check=True)
    return float(subprocess.check_output([*runner, "./a.out"], cwd=folder))


@pytest.mark.parametrize("name", ["elasticity_q2_nf1", "helmholtz_q2_nf2", "conditionals", "diffusion_hex_2"])
def test_the_arm_variant_runs_and_fuses(name, tmp_path):
    source = (harness.ROOT / "corpus" / "ffcx" / f"{name}.c").read_text()
    output, _ = harness.optimize(source, "--strict", "--target", "neon")
    assert difference(tmp_path, name, source, output, ARM, ["qemu-aarch64"]) < 1e-10
    instructions = subprocess.check_output(["aarch64-linux-gnu-objdump", "-d", tmp_path / "after.o"], text=True)
    assert "fmla" in instructions


# The first is divided by its blocks, and the second into strips of rows.
@pytest.mark.parametrize("case", ["hyperelasticity_q4_nf0", "elasticity_q4_nf1"])
def test_a_large_kernel_fits_a_small_stack(case, tmp_path):
    code = harness.ffcx_code(harness.paper_form(case))
    name = harness.KERNEL.findall(code)[0]
    source = harness.INCLUDES + harness.kernel_text(code, name)
    assert difference(tmp_path, name, source, harness.optimize(source, "--strict")[0], "gcc") < 1e-9
