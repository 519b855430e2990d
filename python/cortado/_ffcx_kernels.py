"""The kernels inside the C that FFCx writes."""

from typing import Any

from cortado._kernel import Outcome, optimize
from cortado._origin import Caller, Origin
from cortado._settings import Settings
from cortado._versions import FFCX

HEADERS = ("math.h", "stdbool.h", "stdint.h")
FUNCTION_START = "void tabulate_tensor_"
# The descriptor that follows the function ends in "};".
FUNCTION_END = "\n}\n"
WHOLE_DOMAIN = -1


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
    kind = integral.expression.integral_type
    uses = [
        (form, subdomain)
        for form in forms
        for name, subdomain in zip(form.integral_names[kind], form.subdomain_ids[kind], strict=True)
        if name == integral.expression.name
    ]
    caller = caller or Caller(name=next((form.name_from_uflfile for form, _ in uses), None))
    subdomains: list[int | str] = ["otherwise" if number == WHOLE_DOMAIN else int(number) for _, number in uses]
    return Origin(str(FFCX), caller.name, caller.location, integral.rank, kind, subdomains)


def expression_origin(expression: Any, caller: Caller | None) -> Origin:
    caller = caller or Caller(name=expression.name_from_uflfile)
    return Origin(str(FFCX), caller.name, caller.location, rank=None, integral_type="expression", subdomains=[])
