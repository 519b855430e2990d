"""Calls that wait for an import. Importing a host starts MPI, so cortado never does that first.

cortado-fem.pth loads this file whenever Python starts, so it stands outside the package and imports only `sys`.
"""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from importlib.machinery import ModuleSpec
    from types import ModuleType
    from typing import Any

waiting: "dict[str, list[Callable[[], object]]]" = {}


def when_imported(name: str, action: "Callable[[], object]") -> None:
    """Call `action` once the module `name` is imported, which may be now."""
    if name in sys.modules:
        action()
        return
    waiting.setdefault(name, []).append(action)
    if WATCHER not in sys.meta_path:
        sys.meta_path.insert(0, WATCHER)


def import_cortado_with_ffcx() -> None:
    """Make ``{"language": "cortado"}`` work in a program that does not import cortado.

    FFCx 0.9 and 0.10 would ignore the option, and 0.11 would load whatever an older cortado had compiled.
    """
    when_imported("ffcx", lambda: __import__("cortado"))


class Watcher:
    """Finds a module as the other finders do, and gives it a loader that reports back."""

    def find_spec(self, name: str, path: "Any" = None, target: "Any" = None) -> "ModuleSpec | None":
        if name not in waiting:
            return None
        for finder in sys.meta_path[sys.meta_path.index(self) + 1 :]:
            spec = finder.find_spec(name, path, target) if hasattr(finder, "find_spec") else None
            if spec is not None:
                loader: Any = spec.loader and ReportingLoader(spec)
                spec.loader = loader
                return spec
        return None


class ReportingLoader:
    def __init__(self, spec: "ModuleSpec") -> None:
        self.spec = spec
        self.loader: Any = spec.loader

    def __getattr__(self, name: str) -> "Any":
        return getattr(self.loader, name)

    def exec_module(self, module: "ModuleType") -> None:
        module.__loader__ = self.spec.loader = self.loader
        self.loader.exec_module(module)
        for action in waiting.pop(self.spec.name, []):
            action()


WATCHER = Watcher()
