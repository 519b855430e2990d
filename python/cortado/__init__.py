"""Faster element kernels in DOLFINx and Firedrake, each one proved: call ``cortado.enable()``."""

from importlib import import_module
from typing import Any

from cortado import _hosts
from cortado._cache import cache_directory
from cortado._hosts import disable, enable, operator, options
from cortado._report import report
from cortado._warnings import CacheWarning, UnchangedKernelWarning

__all__ = [
    "CacheWarning",
    "UnchangedKernelWarning",
    "cache_directory",
    "disable",
    "enable",
    "operator",
    "options",
    "report",
]

_hosts.attach_on_import()


def __getattr__(name: str) -> Any:
    """Give FFCx the generators that it asks a language for. Only these need FFCx to be installed."""
    if name in ("integral", "expression", "form", "file", "Formatter"):
        return getattr(import_module("cortado._ffcx_language"), name)
    raise AttributeError(f"module 'cortado' has no attribute {name!r}")
