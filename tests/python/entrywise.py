"""The oracle of `cortado fuzz` on FFCx's kernels: data chosen to hurt, and a bound on each entry's error."""

import re
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import ffcx.codegeneration

import harness

SOURCES = harness.ROOT / "src" / "fuzz"
BARE_CPP = ["gcc", "-std=c++14", "-w", "-nostdinc++", "-fno-exceptions", "-fno-threadsafe-statics", "-ffp-contract=off"]
TABLE = re.compile(r"static const \w+ (\w+)(?:\[\d+\])+ = \{[^;]*;")
# Enough for any form's coefficients, constants and coordinates.
LEAST_LENGTH = 512


def build_runtime(folder: Path) -> None:
    subprocess.run([*BARE_CPP, "-O2", "-c", SOURCES / "bounded.cpp", SOURCES / "driver.cpp"], cwd=folder, check=True)


def caller(version: str, kernel: str, selections: list[list[int]]) -> str:
    """C that calls `kernel` with other entities and permutations in each trial."""
    rows = ", ".join(f"{{{', '.join(map(str, row))}}}" for row in selections)
    reals = ", ".join(f"POINTER(arguments[{at}])" for at in range(4))
    return f"""void driver_call_{version}(void **arguments, int trial) {{
  static const int selections[][4] = {{{rows}}};
  const int *chosen = selections[trial * 101 % {len(selections)}];
  const uint8_t permutations[] = {{(uint8_t)chosen[2], (uint8_t)chosen[3]}};
  {kernel}({reals}, chosen, permutations, 0);
}}
"""


def kernel_fault(code: str, output: str, name: str, constants: str, runtime: Path) -> str | None:
    selections = [[*map(int, entities), *map(int, orders)] for entities, orders in harness.selections(code, name)]
    kernel = harness.kernel_text(code, name)
    loosened = re.sub(r"(\w+) _Complex", r"Complex<\1>", TABLE.sub(r"\g<0> loosen(\1);", kernel))
    as_c = "#include <complex.h>\n#define POINTER(address) address\n"
    as_bounded = '#include "bounded.hpp"\n#include "bounded_complex.hpp"\n#define POINTER(at) Pointer{at}\n'
    as_bounded += "#define double Double\n#define float Single\n"
    texts = {
        "input.c": f"{harness.INCLUDES}{as_c}static {kernel}{caller('input', name, selections)}{constants}",
        "output.c": f"{output}{as_c}{caller('output', name, selections)}",
        "input.cpp": f'{as_bounded}namespace bounded {{ {loosened} extern "C" {caller("bounded", name, selections)} }}',
    }
    commands = [
        ["gcc", *harness.PLAIN.split(), "-O0", "-c", "input.c"],
        ["gcc", *harness.PLAIN.split(), f"-I{ffcx.codegeneration.get_include_path()}", "-c", "output.c"],
        [*BARE_CPP, f"-I{SOURCES}", "input.cpp", "input.o", "output.o", *map(str, runtime.glob("*.o")), "-lm"],
    ]
    with tempfile.TemporaryDirectory() as folder:
        for file, text in texts.items():
            Path(folder, file).write_text(text)
        for command in commands:
            subprocess.run(command, cwd=folder, check=True)
        ran = subprocess.run([Path(folder, "a.out")], capture_output=True, text=True, check=False)
    return (ran.stdout or f"the comparison ended with status {ran.returncode}") if ran.returncode else None


def fault(form: Any, code: str, output: str, period: int, runtime: Path) -> str | None:
    """Compare each kernel of `output` with that of `code`. Data are equal or opposite `period` entries apart."""
    length = max(LEAST_LENGTH, harness.Arguments.suiting(form).entries) * (2 if "_Complex" in code else 1)
    letter = "f" if re.search(r"\(float( _Complex)?\* restrict A", code) else "d"
    constants = f"""const char driver_types[] = "{letter * 4}";
const int driver_length = {length}, driver_period = {period}, driver_output_parameter = 0, driver_multiplies_out = 0;
const int driver_has_si_units = 0;
"""
    faults = (kernel_fault(code, output, name, constants, runtime) for name in harness.KERNEL.findall(code))
    return next(filter(None, faults), None)
