"""Where the binary and the cache are, and which flags the binary gets."""

import os
import shutil
from collections.abc import Mapping
from importlib import metadata
from pathlib import Path
from typing import Any

SETTINGS = ("mode", "memory_limit", "target")


def options(
    mode: str | None = None, memory_limit: int | str | None = None, target: str | None = None
) -> dict[str, str]:
    """Return form compiler options that select cortado. What is left out comes from the environment.

    FFCx keys its cache of compiled forms on these options, so a change of setting compiles afresh.
    """
    given = {"cortado_mode": mode, "cortado_memory_limit": memory_limit, "cortado_target": target}
    return {"language": "cortado"} | {f"cortado_{name}": value for name, value in resolved(given).items()}


def resolved(ffcx_options: Mapping[str, Any]) -> dict[str, str]:
    """Return each setting that FFCx's options or the environment give."""
    found = {}
    for name in SETTINGS:
        value = ffcx_options.get(f"cortado_{name}")
        value = os.environ.get(f"CORTADO_{name.upper()}") or None if value is None else value
        if value is not None:
            found[name] = str(value)
    return found


def cache_directory() -> Path:
    """Return the directory that holds each kernel's input, output and certificate."""
    default = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "cortado"
    return Path(os.environ.get("CORTADO_CACHE") or default).absolute()


def binary() -> Path:
    """Return the binary: the one that CORTADO_BINARY names, the wheel's own, or the one on the path."""
    if chosen := os.environ.get("CORTADO_BINARY"):
        return Path(chosen)
    for distribution in metadata.distributions(name="cortado-fem"):
        scripts = [Path(str(file.locate())) for file in distribution.files or [] if file.name == "cortado"]
        # `pip install --target` records a path that it then moves.
        for path in [*scripts, Path(__file__).parent.parent / "bin" / "cortado"]:
            if path.is_file():
                return path
    if on_path := shutil.which("cortado"):
        return Path(on_path)
    raise FileNotFoundError("cannot find the cortado binary: install the cortado-fem wheel, or set CORTADO_BINARY")
