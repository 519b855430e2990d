"""FFCx's C generators, with each kernel passed through cortado."""

from types import SimpleNamespace
from typing import Any

import ffcx

from cortado._run import optimized

if not ffcx.__version__.startswith("0.11."):
    raise ImportError(
        f"cortado works with FFCx 0.11, and this is FFCx {ffcx.__version__}: "
        "install fenics-ffcx==0.11.*, or run `cortado optimize` on the C that your version writes"
    )

from ffcx.codegeneration import C  # noqa: E402


def integral_generator(ir: Any, domain: Any, options: dict[str, Any]) -> tuple[str, str]:
    declaration, implementation = C.integral.generator(ir, domain, options)
    return declaration, optimized(implementation, options)


def expression_generator(ir: Any, options: dict[str, Any]) -> tuple[str, str]:
    declaration, implementation = C.expression.generator(ir, options)
    return declaration, optimized(implementation, options)


integral = SimpleNamespace(generator=integral_generator)
expression = SimpleNamespace(generator=expression_generator)
form, file, Formatter = C.form, C.file, C.Formatter
