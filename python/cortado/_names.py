"""What a form calls the arrays and tables of its kernels, from FFCx's intermediate representation.

The binary carries a copy of this file and has FFCx run it, so it imports nothing of cortado's.
src/record/labels.rs is the schema of what it finds.
"""

import json
import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import ufl

Json = dict[str, Any]

ARGUMENT_NAMES = ("v", "u")
# On a mixed space, a form's own `v` and `u` are usually parts of these.
MIXED_ARGUMENT_NAMES = ("test", "trial")
WHOLE_DOMAIN = -1
# What another release of FFCx may raise. A kernel then has short symbols in place of names.
UNKNOWN_LAYOUT = (AttributeError, LookupError, TypeError, ValueError)


def uses_of(integral: Any, forms: list[Any]) -> list[tuple[Any, int | str]]:
    """Return each form that has this integral, with the subdomain."""
    kind = integral.expression.integral_type
    return [
        (form, "otherwise" if subdomain == WHOLE_DOMAIN else int(subdomain))
        for form in forms
        for name, subdomain in zip(form.integral_names[kind], form.subdomain_ids[kind], strict=True)
        if name == integral.expression.name
    ]


def functions_of(kernel: Any, owner: Any, variables: Mapping[int, str]) -> Json | None:
    """`owner` is the form or expression that `kernel` belongs to. `variables` has the user's names, by `id`."""
    try:
        return find_functions(kernel, owner, variables)
    except UNKNOWN_LAYOUT:
        return None


def find_functions(kernel: Any, owner: Any, variables: Mapping[int, str]) -> Json:
    arguments: dict[int, Json] = {}
    data: dict[tuple[str, int], Json] = {}
    for position, (constant, first) in enumerate(kernel.original_constant_offsets.items()):
        name = variables.get(id(constant), owner.constant_names[position])
        for offset, part in enumerate(parts(constant.ufl_shape)):
            data["c", first + offset] = datum(name, part, "c", first + offset, first + offset)
    # Some quantities of a cell read the coordinates through no table. This holds them all, and starts no field.
    data["coordinate_dofs", -1] = datum("x", "", "coordinate_dofs", -1, sys.maxsize)

    for use, table in tabulated_terminals(kernel):
        terminal = use.terminal
        directions = sorted(use.local_derivatives)
        if isinstance(terminal, ufl.Argument):
            defaults = MIXED_ARGUMENT_NAMES if terminal.ufl_element().is_mixed else ARGUMENT_NAMES
            name = variables.get(id(terminal), defaults[terminal.number()])
            function = arguments.setdefault(terminal.number(), {"name": name, "tables": {}})
        else:
            if isinstance(terminal, ufl.Coefficient):
                default = owner.coefficient_names[kernel.coefficient_numbering[terminal]]
                name, array = variables.get(id(terminal), default), "w"
                first, stride = kernel.coefficient_offsets[terminal] + table.offset, table.block_size
            elif isinstance(terminal, ufl.SpatialCoordinate | ufl.Jacobian) and use.restriction != "-":
                name, array, first, stride = "x", "coordinate_dofs", table.offset, 3
                directions = sorted([*directions, *use.component[1:]])
            else:
                continue
            part = part_of(use.component[:1] if array == "coordinate_dofs" else use.component, use.restriction)
            last = first + stride * (table.values.shape[-1] - 1)
            function = data.setdefault((array, first), datum(name, part, array, first, last))
        function["tables"].setdefault(table.name, [int(direction) for direction in directions])
    return {"arguments": [arguments[number] for number in sorted(arguments)], "data": list(data.values())}


def tabulated_terminals(kernel: Any) -> Iterator[tuple[Any, Any]]:
    """Yield each use of a function in the integrand, and the table that it is read through."""
    for integrand in kernel.integrand.values():
        for node in integrand["factorization"].nodes.values():
            if node.get("tr") is not None and node["tr"].ttype != "zeros":
                yield node["mt"], node["tr"]


def datum(name: str, part: str, array: str, first: int, last: int) -> Json:
    place = {"array": array, "first": int(first), "last": int(last)}
    return {"name": name, "part": part, "is_geometry": array == "coordinate_dofs", **place, "tables": {}}


def part_of(component: tuple[int, ...], side: str | None = None) -> str:
    indices = f"[{','.join(map(str, component))}]" if component else ""
    return indices + (f"('{side}')" if side else "")


def parts(shape: tuple[int, ...]) -> list[str]:
    return [part_of(component) for component in ufl.permutation.compute_indices(shape)]


def labels_of(ir: Any, namespace: str, variables: Mapping[int, str]) -> dict[str, Json]:
    """Return the labels of each kernel, by the name of its integral or expression."""
    labels = {}
    for integral in ir.integrals:
        kernel, uses = integral.expression, uses_of(integral, ir.forms)
        for form, _ in uses[:1]:
            labels[kernel.name] = {
                "name": form.name_from_uflfile.removeprefix(f"form_{namespace}_"),
                "rank": integral.rank,
                "integral_type": kernel.integral_type,
                "subdomains": [subdomain for _, subdomain in uses],
                "functions": functions_of(kernel, form, variables),
            }
    for expression in ir.expressions:
        labels[expression.expression.name] = {
            "name": expression.name_from_uflfile.removeprefix(f"expression_{namespace}_"),
            "integral_type": "expression",
            "functions": functions_of(expression.expression, expression, variables),
        }
    return labels


def note_names_in(file: str) -> None:
    """Make FFCx write the labels of each UFL file that it goes on to compile."""
    import ffcx.compiler

    compiler: Any = ffcx.compiler
    compute_ir = compiler.compute_ir
    path = Path(file).absolute()

    def noting(analysis: Any, variables: dict[int, str], namespace: str, *rest: Any, **keywords: Any) -> Any:
        ir = compute_ir(analysis, variables, namespace, *rest, **keywords)
        with suppress(*UNKNOWN_LAYOUT):
            path.write_text(json.dumps(labels_of(ir, namespace, variables)))
        return ir

    compiler.compute_ir = noting


def run_forms_in(variable: str) -> None:
    """Make FFCx run each later UFL file in the directory that this environment variable names."""
    algorithms: Any = ufl.algorithms
    load = algorithms.load_ufl_file

    def loading(file: str) -> Any:
        own = Path.cwd()
        os.chdir(os.environ[variable])
        try:
            return load(file)
        finally:
            os.chdir(own)

    algorithms.load_ufl_file = loading
