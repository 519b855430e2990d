"""The kernels inside the C that FFCx writes."""

from typing import Any

from cortado._kernel import Outcome, optimize
from cortado._names import functions_of, uses_of
from cortado._origin import Caller, Origin
from cortado._settings import Settings
from cortado._versions import FFCX

HEADERS = ("math.h", "stdbool.h", "stdint.h")
FUNCTION_START = "void tabulate_tensor_"
# The descriptor that follows the function ends in "};".
FUNCTION_END = "\n}\n"


def optimize_block(block: tuple[str, str], settings: Settings, origin: Origin) -> tuple[tuple[str, str], Outcome]:
    """Optimize the function of a declaration and implementation. Alone, it compiles without FFCx's header."""
    declaration, implementation = block
    start = implementation.index(FUNCTION_START)
    end = implementation.rindex(FUNCTION_END) + len(FUNCTION_END)
    function = implementation[start:end]
    headers = ("complex.h", *HEADERS) if "_Complex" in function else HEADERS
    includes = "".join(f"#include <{header}>\n" for header in headers)
    code, outcome = optimize(f"{includes}\n{function}", settings, origin)
    return (declaration, implementation[:start] + code + implementation[end:]), outcome


def optimize_blocks(blocks: Any, ir: Any, settings: Settings, caller: Caller | None) -> list[Outcome]:
    """Optimize every integral and expression in place. Without a caller, the names are those of the UFL file."""
    origins = {integral.expression.name: integral_origin(integral, ir.forms, caller) for integral in ir.integrals}
    origins |= {expression.expression.name: expression_origin(expression, caller) for expression in ir.expressions}
    outcomes = []
    for group in (blocks.integrals, blocks.expressions):
        for place, (declaration, _) in enumerate(group):
            origin = next(origin for name, origin in origins.items() if name in declaration)
            group[place], outcome = optimize_block(group[place], settings, origin)
            outcomes.append(outcome)
    return outcomes


def integral_origin(integral: Any, forms: list[Any], caller: Caller | None) -> Origin:
    kernel, uses = integral.expression, uses_of(integral, forms)
    form = uses[0][0] if uses else None
    caller = caller or Caller(name=form.name_from_uflfile if form else None)
    subdomains = [subdomain for _, subdomain in uses]
    functions = functions_of(kernel, form, caller.variables) if form else None
    return Origin(str(FFCX), caller.name, caller.location, integral.rank, kernel.integral_type, subdomains, functions)


def expression_origin(expression: Any, caller: Caller | None) -> Origin:
    caller = caller or Caller(name=expression.name_from_uflfile)
    functions = functions_of(expression.expression, expression, caller.variables)
    return Origin(str(FFCX), caller.name, caller.location, None, "expression", subdomains=[], functions=functions)
