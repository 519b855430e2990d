"""Choosing cortado for a program or a form in every host, whether it is imported already or later."""

import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from typing import Any

from _cortado_imports import when_imported

from cortado import _settings
from cortado._versions import DOLFINX, FFCX, FIREDRAKE, Host, refuse

ADAPTERS = {FFCX: "cortado._ffcx", FIREDRAKE: "cortado._firedrake"}


def enable(mode: str | None = None, memory_limit: int | str | None = None, target: str | None = None) -> None:
    """Send every later form of the program through cortado. Under MPI, call it on every rank.

    The settings are those of `options()`. What is left out comes from the environment.
    """
    _settings.enabled = _settings.resolve({"mode": mode, "memory_limit": memory_limit, "target": target})
    for host in ADAPTERS:
        when_imported(host.module, partial(refuse_if_unknown, host))


def disable() -> None:
    """Undo `enable()`. Forms and solvers that are already compiled keep their kernels."""
    _settings.enabled = None


def options(
    mode: str | None = None, memory_limit: int | str | None = None, target: str | None = None
) -> dict[str, str]:
    """Return form compiler options that send one form through cortado.

    What is left out comes from `enable()`, or else from the environment.
    """
    for host in ADAPTERS:
        if host.module in sys.modules and not host.is_known():
            refuse(host)
    return _settings.overriding({"mode": mode, "memory_limit": memory_limit, "target": target}).as_options()


def operator(a: Any, bcs: Sequence[Any] = (), memory_limit: int | None = None) -> Any:
    """Return a PETSc matrix that applies the bilinear UFL form `a` of DOLFINx, and is never assembled.

    It keeps the state in which it was made until its `update()`. `memory_limit` bounds the bytes of that state on
    each rank. Under MPI, call it on every rank.
    """
    if "dolfinx.fem" not in sys.modules or not DOLFINX.is_known():
        raise ValueError(f"cortado.operator needs a form of DOLFINx {', '.join(DOLFINX.known_releases)}")
    return import_module("cortado._operator.matrix").create(a, bcs or (), memory_limit, options())


def refuse_if_unknown(host: Host) -> None:
    if _settings.enabled and not host.is_known():
        refuse(host)


def attach_on_import() -> None:
    for host in ADAPTERS:
        when_imported(host.module, partial(attach, host))


def attach(host: Host) -> None:
    import_module(ADAPTERS[host]).attach()
