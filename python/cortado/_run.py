"""One kernel through the binary."""

import hashlib
import json
import logging
import os
import subprocess
import tempfile
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from cortado._settings import binary, cache_directory, resolved

INCLUDES = "#include <math.h>\n#include <ufcx.h>\n"


class UnchangedKernelWarning(UserWarning):
    """A kernel runs as FFCx wrote it. The message says why."""


def warn(message: str) -> None:
    # FFCx's command line sends warnings to a log that has no handler.
    log = logging.getLogger("py.warnings")
    if warnings.showwarning.__module__ == "logging" and not log.hasHandlers():
        log.addHandler(logging.StreamHandler())
    warnings.warn(message, UnchangedKernelWarning, stacklevel=2)


def keep(folder: Path, entry: Path) -> None:
    """Move finished files into the cache. Ranks that race write the same bytes, and each file moves whole."""
    entry.mkdir(exist_ok=True)
    # The certificate goes last, so that `cortado verify` never finds one without its files.
    for name in ("in.c", "out.c", "out.cert.json"):
        os.replace(folder / name, entry / name)


def optimized(code: str, ffcx_options: Mapping[str, Any]) -> str:
    """Return `code` with its kernel optimized and proved. The cache is a record, and is never read back."""
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in resolved(ffcx_options).items()]
    cache = cache_directory()
    cache.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=cache, prefix=".") as name:
        folder = Path(name)
        (folder / "in.c").write_text(INCLUDES + code, encoding="utf-8")
        command = [str(binary().absolute()), "optimize", "in.c", "-o", "out.c", *flags]
        result = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8", check=False)
        if result.returncode != 0:
            message = result.stderr.strip().removeprefix("error: ")
            if message.startswith("invalid value"):
                raise ValueError(f"cortado: {message.splitlines()[0]}")
            warn(f"cortado left a kernel unchanged: {message or f'it ended with status {result.returncode}'}")
            return code
        output, certificate = ((folder / name).read_text(encoding="utf-8") for name in ("out.c", "out.cert.json"))
        entry = cache / hashlib.sha256((code + output + certificate).encode()).hexdigest()[:24]
        keep(folder, entry)
    for audit in (kernel["audit"] for kernel in json.loads(certificate)["kernels"]):
        # FFCx writes an empty kernel for an integral that vanishes, and there is nothing to gain on it.
        is_empty = audit["reason"].endswith("it writes to no argument")
        if audit["status"] == "unchanged" and audit["mode"] != "none" and not is_empty:
            warn(f"cortado left {audit['name']} unchanged: {audit['reason']} (see {entry / 'in.c'})")
    return output.removeprefix(INCLUDES)
