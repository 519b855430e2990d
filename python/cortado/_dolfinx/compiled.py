"""From FFCx's compilation of a form to the hooks in DOLFINx."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from cortado._kernel import Outcome
from cortado._loop import NotUnderstood, driver
from cortado._origin import Caller
from cortado._settings import mesh_loop_is_wanted
from cortado._usage import Route, usage_of
from cortado._versions import DOLFINX


def can_take_the_loop() -> bool:
    return "dolfinx.fem" in sys.modules and DOLFINX.is_known() and mesh_loop_is_wanted()


def note(
    compiled: Any, stock: Any, caller: Caller, outcomes: Sequence[Outcome], scalar_type: Any, cache: Path | None
) -> None:
    """`compiled` is what FFCx's `compile_forms` returns. So is `stock`, without cortado, under `--compare`."""
    if "dolfinx.fem" not in sys.modules:
        return
    ufcx_forms, module, _ = compiled
    usages = [usage_of(caller, ufcx_form.rank, signature=ufcx_form) for ufcx_form in ufcx_forms]
    for usage in usages:
        usage.outcomes = outcomes
    if not DOLFINX.is_known():
        for usage in usages:
            usage.routes[Route(False, f"the mesh loop needs DOLFINx {', '.join(DOLFINX.known_releases)}")] = 0
        return

    # These import DOLFINx's insides, which only a known release is sure to have.
    from cortado._dolfinx import forms, hooks
    from cortado._dolfinx.comparison import Stock
    from cortado._dolfinx.plan import Compiled

    hooks.attach()
    reasons = {outcome.kernel: outcome.why_no_loop() for outcome in outcomes}
    for at, ufcx_form in enumerate(ufcx_forms):
        state: Compiled | str = "CORTADO_MESH_LOOP is 0"
        if mesh_loop_is_wanted():
            try:
                loop = driver.load(cache, np.finfo(scalar_type).dtype.itemsize)
                state = Compiled(ufcx_form, module.ffi, loop, reasons)
            except NotUnderstood as reason:
                state = str(reason)
        forms.compilations[ufcx_form] = state, usages[at], stock and Stock(stock[0][at], stock[1].ffi)
