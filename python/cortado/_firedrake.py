"""cortado in Firedrake, which has no plug-in point: its assemblers get C kernels in place of loopy's.

Slate and PatchPC build on the loopy kernels. They take them from `tsfc_interface`, which stays as it is.
"""

import functools
from collections.abc import Callable
from dataclasses import replace
from importlib import import_module
from typing import Any

from cortado import _processor, _settings
from cortado._versions import FIREDRAKE


def attach() -> None:
    if not FIREDRAKE.is_known():
        return
    # The package's attribute of this name is a function.
    assemble = import_module("firedrake.assemble")
    local_kernels = assemble.ParloopFormAssembler.local_kernels
    local_kernels.func = optimizing(local_kernels.func)
    attach_to_parloops(assemble.ParloopBuilder)
    vectors = assemble.OneFormAssembler
    vectors._cache_key = classmethod(keyed_on_settings(vectors._cache_key.__func__))


def attach_to_parloops(builder: Any) -> None:
    from cortado._firedrake_loop import with_the_loop

    builder.build = with_the_loop(builder.build)


def optimizing(local_kernels: Callable[[Any], Any]) -> Callable[[Any], Any]:
    from cortado._firedrake_kernels import replacement

    @functools.wraps(local_kernels)
    def wrapper(assembler: Any) -> Any:
        kernels = local_kernels(assembler)
        settings = _settings.for_form(assembler._form_compiler_params or {})
        if settings is None:
            return kernels
        has_layers = any(mesh.extruded for mesh in assembler._form.ufl_domains())
        mesh_loop = _settings.mesh_loop_is_wanted() and not has_layers
        settings = replace(settings, target=settings.target or _processor.target(), mesh_loop=mesh_loop)
        return tuple((replacement(kernel, assembler._form, settings), subdomain) for kernel, subdomain in kernels)

    return wrapper


def keyed_on_settings(cache_key: Callable[..., Any]) -> Callable[..., Any]:
    """Firedrake keeps a vector's assembler on its form, where it would outlast `enable()` and `disable()`."""

    @functools.wraps(cache_key)
    def wrapper(*arguments: Any, **keywords: Any) -> Any:
        return cache_key(*arguments, **keywords), _settings.enabled

    return wrapper
