"""The kernels inside the C that FFCx writes."""

from typing import Any

from cortado._kernel import Outcome, optimize, optimize_all
from cortado._names import functions_of, uses_of
from cortado._origin import Caller, Origin
from cortado._settings import Settings
from cortado._versions import FFCX

HEADERS = ("math.h", "stdbool.h", "stdint.h")
FUNCTION_START = "void tabulate_tensor_"
# The descriptor that follows the function ends in "};".
FUNCTION_END = "\n}\n"


class Block:
    """A declaration and its implementation, cut around the kernel. Alone, that compiles without FFCx's header."""

    def __init__(self, block: tuple[str, str]) -> None:
        self.declaration, implementation = block
        start = implementation.index(FUNCTION_START)
        end = implementation.rindex(FUNCTION_END) + len(FUNCTION_END)
        self.before, function, self.after = implementation[:start], implementation[start:end], implementation[end:]
        headers = ("complex.h", *HEADERS) if "_Complex" in function else HEADERS
        includes = "".join(f"#include <{header}>\n" for header in headers)
        self.source = f"{includes}\n{function}"

    def around(self, code: str) -> tuple[str, str]:
        return self.declaration, self.before + code + self.after


def optimize_block(block: tuple[str, str], settings: Settings, origin: Origin) -> tuple[tuple[str, str], Outcome]:
    cut = Block(block)
    code, outcome = optimize(cut.source, settings, origin)
    return cut.around(code), outcome


def optimize_blocks(blocks: Any, ir: Any, settings: Settings, caller: Caller | None) -> list[Outcome]:
    """Optimize every integral and expression in place. Without a caller, the names are those of the UFL file."""
    origins = {integral.expression.name: integral_origin(integral, ir.forms, caller) for integral in ir.integrals}
    origins |= {expression.expression.name: expression_origin(expression, caller) for expression in ir.expressions}
    places = [(group, at) for group in (blocks.integrals, blocks.expressions) for at in range(len(group))]
    cuts = [Block(group[at]) for group, at in places]
    own_origins = [next(origin for name, origin in origins.items() if name in cut.declaration) for cut in cuts]
    results = optimize_all([cut.source for cut in cuts], settings, own_origins)
    for (group, at), cut, (code, _) in zip(places, cuts, results, strict=True):
        group[at] = cut.around(code)
    return [outcome for _, outcome in results]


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
