"""Finding the binary, and running it."""

import functools
import hashlib
import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from importlib import metadata
from pathlib import Path
from typing import IO

DISTRIBUTION = "cortado-fem"
BAD_USAGE = 2
HEADER_BYTES = 8192
# The header of ELF's note for a build's digest. Mach-O's header always has one.
BUILD_ID_NOTE = re.compile(b"\x04\0\0\0[\x10-\x40]\0\0\0\x03\0\0\0GNU\0")
MACH_O = b"\xcf\xfa\xed\xfe"
# The plug-in chooses these itself, so it need not start the binary to ask about them.
OWN_FLAGS = {f"--target={name}" for name in ("portable", "avx2", "avx512", "neon")}


class RunFailed(Exception):
    """The binary gave no output. Another try may."""


def path() -> Path:
    """Return the binary: the one that CORTADO_BINARY names, the wheel's own, or the one on the path."""
    if found := os.environ.get("CORTADO_BINARY") or from_wheel() or shutil.which("cortado"):
        return Path(found).absolute()
    raise FileNotFoundError(f"cannot find the cortado binary: install the {DISTRIBUTION} wheel, or set CORTADO_BINARY")


@functools.cache
def from_wheel() -> Path | None:
    site = Path(__file__).parent.parent
    recorded = [
        Path(str(file.locate()))
        for distribution in metadata.distributions(name=DISTRIBUTION)
        for file in distribution.files or []
        if file.name == "cortado"
    ]
    # A wheel that carries Z3 keeps the binary beside it, and has only a launcher among the scripts.
    beside_z3 = site / "cortado_fem.scripts" / "cortado"
    # `pip install --target` records a path that it then moves.
    moved = site / "bin" / "cortado"
    return next((place for place in [beside_z3, *recorded, moved] if place.is_file()), None)


def version() -> str:
    """Return the release and a digest of the binary, which tells two builds of one release apart."""
    try:
        binary = path()
        return f"{release()}+{digest(binary, binary.stat().st_mtime_ns)}"
    except OSError:
        return release()


@functools.cache
def release() -> str:
    try:
        return metadata.version(DISTRIBUTION)
    except metadata.PackageNotFoundError:
        return "source"


@functools.cache
def digest(binary: Path, modified: int) -> str:
    """`modified` is here to key the cache. A linker's own digest spares every rank of a job from reading the file."""
    with binary.open("rb") as file:
        start = file.read(HEADER_BYTES)
        has_own_digest = BUILD_ID_NOTE.search(start) or start.startswith(MACH_O)
        contents = start if has_own_digest else start + file.read()
    return hashlib.sha256(contents + str(binary.stat().st_size).encode()).hexdigest()[:12]


@functools.cache
def check_flags(flags: tuple[str, ...]) -> None:
    """Raise ValueError if the binary refuses `flags`. It alone knows its modes and targets."""
    if OWN_FLAGS.issuperset(flags):
        return
    try:
        result = subprocess.run([path(), "optimize", *flags, "--help"], capture_output=True, check=False)
    except OSError:
        # The first kernel reports a binary that does not run.
        return
    if result.returncode == BAD_USAGE:
        first_paragraph = result.stderr.decode(errors="replace").partition("\n\n")[0]
        raise ValueError("cortado: " + as_one_line(first_paragraph))


def header() -> str:
    """Return the fixed text of the loop over a mesh."""
    result = subprocess.run([path(), "header"], capture_output=True, check=False)
    if result.returncode != 0:
        raise RunFailed(failure_message(result))
    return result.stdout.decode()


def optimize(source: str, flags: Sequence[str]) -> tuple[str, str]:
    """Return the optimized C and its certificate. No file gets a name, so a killed job leaves none."""
    try:
        # Writing to a pipe would raise SIGPIPE if the binary died, and PETSc aborts on that.
        with tempfile.TemporaryFile() as source_file:
            source_file.write(source.encode())
            source_file.seek(0)
            result, certificate = run_optimize(source_file, flags)
    except OSError as error:
        raise RunFailed(str(error)) from error
    if result.returncode != 0:
        raise RunFailed(failure_message(result))
    return result.stdout.decode(), certificate.decode()


def run_optimize(source: IO[bytes], flags: Sequence[str]) -> tuple[subprocess.CompletedProcess[bytes], bytes]:
    reading, writing = os.pipe()
    with open(reading, "rb") as pipe, ThreadPoolExecutor(1) as reader:
        certificate = reader.submit(pipe.read)
        try:
            command = [str(path()), "optimize", "-", "-o", "-", "--certificate", f"/dev/fd/{writing}", *flags]
            result = subprocess.run(command, stdin=source, capture_output=True, pass_fds=[writing], check=False)
        finally:
            os.close(writing)
    return result, certificate.result()


def failure_message(result: subprocess.CompletedProcess[bytes]) -> str:
    if result.returncode < 0:
        return f"the binary was stopped by signal {-result.returncode}"
    return as_one_line(result.stderr.decode(errors="replace")) or f"the binary ended with status {result.returncode}"


def as_one_line(message: str) -> str:
    return " ".join(message.split()).removeprefix("error: ")
