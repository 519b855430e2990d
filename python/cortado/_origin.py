"""Where a kernel comes from, in its user's terms."""

import ast
import functools
import linecache
import sys
from dataclasses import dataclass, field
from pathlib import Path
from types import FrameType
from typing import Any

# What may stand between a user's line and cortado.
HOST_PACKAGES = {"dolfinx", "ffcx", "firedrake", "petsctools", "pyadjoint", "pyop2", "ufl"}
PLUMBING = {"cortado", "_cortado_imports", "cachetools", "contextlib", "decorator", "functools", "importlib"}
KINDS_BY_RANK = {0: "functional", 1: "vector", 2: "matrix"}


@dataclass(frozen=True)
class Caller:
    """The line that compiled a form, and the variable that held the form there."""

    location: str | None = None
    name: str | None = None
    # The names of the variables there, by the `id` of their values.
    variables: dict[int, str] = field(default_factory=dict, compare=False)


def users_frame() -> FrameType:
    frame = sys._getframe()
    while frame.f_back and str(frame.f_globals.get("__name__")).partition(".")[0] in HOST_PACKAGES | PLUMBING:
        frame = frame.f_back
    return frame


def compiles_first() -> bool | None:
    """Tell whether this rank compiles before the others of the form's communicator. It is None outside DOLFINx."""
    frame: FrameType | None = sys._getframe()
    while frame:
        if frame.f_globals.get("__name__") == "dolfinx.jit" and "comm" in frame.f_locals:
            return bool(frame.f_locals["comm"].rank == 0)
        frame = frame.f_back
    return None


@functools.cache
def assignments(file: str) -> list[ast.Assign]:
    try:
        return [node for node in ast.walk(ast.parse("".join(linecache.getlines(file)))) if isinstance(node, ast.Assign)]
    except (SyntaxError, ValueError, RecursionError):
        return []


@functools.cache
def assigned_name(file: str, line: int) -> str | None:
    """Return the `a` of `a = fem.form(lhs(F))`, for a form that no variable holds yet."""
    targets = [node.targets[0] for node in assignments(file) if node.lineno <= line <= (node.end_lineno or 0)]
    return ast.unparse(targets[0]) if len(targets) == 1 and isinstance(targets[0], ast.Name | ast.Attribute) else None


def caller_of(form: object) -> Caller:
    frame = users_frame()
    in_scope = [*frame.f_locals.items(), *frame.f_globals.items()]
    # Of two names for one value, the local and the earlier one stands.
    variables = {id(value): name for name, value in reversed(in_scope)}
    name = variables.get(id(form)) or assigned_name(frame.f_code.co_filename, frame.f_lineno)
    return Caller(f"{frame.f_code.co_filename}:{frame.f_lineno}", name, variables)


@dataclass(frozen=True)
class Origin:
    """The contents of form.json."""

    host: str
    name: str | None
    location: str | None
    rank: int | None
    integral_type: str
    subdomains: list[int | str]
    # What the form calls the kernel's arrays and tables, for `cortado explain`.
    functions: dict[str, Any] | None = field(default=None, compare=False)

    def __str__(self) -> str:
        words = [self.integral_type.replace("_", " ")]
        if self.rank in KINDS_BY_RANK:
            words.append(KINDS_BY_RANK[self.rank])
        if self.name:
            words.append(f"of {self.name}")
        if self.subdomains not in ([], ["otherwise"]):
            words.append("on subdomain " + ", ".join(map(str, self.subdomains)))
        if self.location:
            words.append(f"at {Path(self.location).name}")
        return " ".join(words)
