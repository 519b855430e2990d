"""cortado as an FFCx back end: pass ``{"language": "cortado"}`` as the form compiler's options."""

from importlib import import_module
from typing import Any

from cortado._run import UnchangedKernelWarning
from cortado._settings import cache_directory, options

__all__ = ["UnchangedKernelWarning", "cache_directory", "options"]


def __getattr__(name: str) -> Any:
    """Give FFCx the generators that it asks a language for. Only these need FFCx to be installed."""
    if name in ("integral", "expression", "form", "file", "Formatter"):
        return getattr(import_module("cortado._backend"), name)
    raise AttributeError(f"module 'cortado' has no attribute {name!r}")
