"""The loop's fixed text, compiled once for each precision and kept in the host's cache."""

import ctypes
import functools
import hashlib
import os
import platform
import shlex
import subprocess
import sysconfig
import tempfile
from pathlib import Path

from cortado import _binary
from cortado._cache import staging_beside
from cortado._loop import NotUnderstood, abi

REAL_TYPES = {4: "float", 8: "double"}
FLAGS = ("-O2", "-std=c17", "-fPIC", "-shared")
EXPORTS = """
const char *assemble(const struct cortado_job *job) {{ return cortado_assemble_{real}(job); }}
const char *locate(const struct cortado_job *job) {{ return cortado_locate(job); }}

/* It takes the place of a matrix, and keeps only its diagonal. */
int add_diagonal({real} *diagonal, int height, const int *rows, int width, const int *columns, const {real} *tensor,
                 int parts) {{
  for (long i = 0; i < height; ++i)
    for (long j = 0; j < width; ++j)
      for (int part = 0; part < parts && rows[i] == columns[j]; ++part)
        diagonal[(long)rows[i] * parts + part] += tensor[(i * width + j) * parts + part];
  return 0;
}}
"""


class Driver:
    """Each of `assemble` and `locate` takes a job, and returns None or why it stopped."""

    def __init__(self, library: Path) -> None:
        # The loop keeps Python's lock, as the hosts' assemblers do: it calls PETSc, which is not for threads.
        loaded = ctypes.PyDLL(str(library))
        self.assemble = loaded.assemble
        self.locate = loaded.locate
        self.add_diagonal = ctypes.cast(loaded.add_diagonal, ctypes.c_void_p).value
        for function in (self.assemble, self.locate):
            function.argtypes = [ctypes.POINTER(abi.Job)]
            function.restype = ctypes.c_char_p


def load(host_cache: Path | None, real_bytes: int) -> Driver:
    driver = driver_or_reason(host_cache, real_bytes, _binary.version())
    if isinstance(driver, str):
        raise NotUnderstood(driver)
    return driver


@functools.cache
def driver_or_reason(host_cache: Path | None, real_bytes: int, version: str) -> Driver | str:
    key = hashlib.sha256(repr((version, real_bytes, platform.machine(), FLAGS, EXPORTS)).encode()).hexdigest()[:24]
    name = f"loop-{key}.so"
    try:
        if host_cache is not None:
            try:
                return kept_in(host_cache / "cortado-notes" / name, real_bytes)
            except OSError:
                # A cache that is read-only, or that holds a damaged file, still leaves the temporary folder.
                pass
        with tempfile.TemporaryDirectory() as folder:
            return kept_in(Path(folder) / name, real_bytes)
    except (OSError, _binary.RunFailed) as error:
        return f"the loop over the mesh could not be compiled: {error}"


def kept_in(library: Path, real_bytes: int) -> Driver:
    if not library.exists():
        library.parent.mkdir(parents=True, exist_ok=True)
        staging = staging_beside(library)
        try:
            build(staging, _binary.header() + EXPORTS.format(real=REAL_TYPES[real_bytes]))
            staging.replace(library)
        finally:
            staging.unlink(missing_ok=True)
    return Driver(library)


def build(library: Path, source: str) -> None:
    compiler = shlex.split(os.environ.get("CC") or sysconfig.get_config_var("CC") or "cc")
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "loop.c"
        file.write_text(source, encoding="utf-8")
        result = subprocess.run([*compiler, *FLAGS, file, "-o", library], capture_output=True, check=False)
    if result.returncode != 0:
        raise OSError(_binary.as_one_line(result.stderr.decode(errors="replace")))
