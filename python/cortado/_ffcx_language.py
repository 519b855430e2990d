"""cortado as a language of FFCx 0.11.

This serves only the form during which FFCx itself first imports cortado. `_ffcx` is attached for all later ones.
"""

from types import SimpleNamespace
from typing import Any

from ffcx.codegeneration import C

from cortado import _settings
from cortado._ffcx_kernels import expression_origin, integral_origin, optimize_block
from cortado._origin import Origin
from cortado._report import record
from cortado._versions import FFCX, refuse


def optimized(block: tuple[str, str], options: dict[str, Any], origin: Origin) -> tuple[str, str]:
    settings = _settings.for_form(options)
    if settings is None:
        return block
    block, outcome = optimize_block(block, settings, origin)
    record(outcome)
    return block


def integral_generator(ir: Any, domain: Any, options: dict[str, Any]) -> tuple[str, str]:
    return optimized(C.integral.generator(ir, domain, options), options, integral_origin(ir, forms=[], caller=None))


def expression_generator(ir: Any, options: dict[str, Any]) -> tuple[str, str]:
    return optimized(C.expression.generator(ir, options), options, expression_origin(ir, caller=None))


form, file, Formatter = C.form, C.file, C.Formatter
if FFCX.is_known():
    integral = SimpleNamespace(generator=integral_generator)
    expression = SimpleNamespace(generator=expression_generator)
else:
    refuse(FFCX)
    integral, expression = C.integral, C.expression
