"""From one of Firedrake's loopy kernels to an optimized C kernel."""

import hashlib
from collections.abc import Callable, Hashable
from dataclasses import asdict, replace
from typing import Any

import loopy
import ufl
from firedrake import tsfc_interface
from pyop2.caching import memory_cache
from pyop2.local_kernel import CStringLocalKernel
from pyop2.mpi import temp_internal_comm

from cortado import _notes
from cortado._kernel import HOST_NEEDS_IT, RUN_FAILED, Outcome, optimize
from cortado._origin import Origin, caller_of
from cortado._report import record
from cortado._settings import Settings
from cortado._versions import FIREDRAKE

KEPT_ATTRIBUTES = (
    "flop_count",
    "headers",
    "include_dirs",
    "ldargs",
    "opts",
    "requires_zeroed_output_arguments",
    "user_code",
    "events",
)


class OptimizedKernel(CStringLocalKernel):
    def __init__(self, outcome: Outcome, *arguments: Any, **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)
        self.outcome = outcome


def replacement(split_kernel: Any, form: Any, settings: Settings) -> Any:
    """Return `split_kernel` with its code optimized. It is collective over the form's mesh."""
    kernel = shared_kernel(split_kernel.kinfo, form, settings)
    return split_kernel._replace(kinfo=split_kernel.kinfo._replace(kernel=kernel))


def memory_key(info: Any, form: Any, settings: Settings) -> Hashable:
    """It leaves out the binary's version, so that ranks agree even while cortado is being upgraded."""
    return info.kernel.cache_key, info.subdomain_id, settings


def disk_key(info: Any, settings: Settings) -> str:
    parts = (str(FIREDRAKE), info.kernel.cache_key, settings.as_options(), settings.mesh_loop)
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def communicator(info: Any, form: Any, settings: Settings) -> Any:
    return form.ufl_domains()[0].comm


@memory_cache(hashkey=memory_key, get_comm=communicator)
def shared_kernel(info: Any, form: Any, settings: Settings) -> Any:
    """One rank optimizes, because PyOP2 needs the same code on all."""
    origin = origin_of(info, form)
    with temp_internal_comm(communicator(info, form, settings)) as comm:
        speaks = comm.rank == 0
        code, outcome = from_first_rank(comm, lambda: code_and_outcome(info, form, settings, origin))
    record(outcome, speaks=speaks)
    stock = info.kernel
    if not outcome.is_optimized:
        return stock
    kept = {name: getattr(stock, name) for name in KEPT_ATTRIBUTES}
    return OptimizedKernel(outcome, code, stock.name, stock.accesses, stock.dtypes, **kept)


def from_first_rank(comm: Any, work: Callable[[], tuple[str, Outcome]]) -> tuple[str, Outcome]:
    """If the first rank fails, all do. The others would else wait for it for ever."""
    if comm.rank != 0:
        received = comm.bcast(None)
        if isinstance(received, str):
            raise RuntimeError(f"cortado failed on the first rank: {received}")
        return received
    try:
        result = work()
    except BaseException as error:
        comm.bcast(repr(error))
        raise
    return comm.bcast(result)


def code_and_outcome(info: Any, form: Any, settings: Settings, origin: Origin) -> tuple[str, Outcome]:
    if not isinstance(form, ufl.Form):
        return "", Outcome(origin, cause=HOST_NEEDS_IT, reason="Slate builds its own kernels")

    note = _notes.place(tsfc_interface._cachedir, disk_key(info, settings))
    if (noted := _notes.read(note)) and not (outcome := Outcome.from_json(noted["outcome"])).has_lost_its_record():
        return noted["code"], replace(outcome, origin=origin)
    source = loopy.generate_code_v2(info.kernel.code).device_code()
    code, outcome = optimize(source, settings, origin)
    if outcome.cause != RUN_FAILED:
        _notes.write(note, {"code": code, "outcome": asdict(outcome)})
    return code, outcome


def origin_of(info: Any, form: Any) -> Origin:
    caller = caller_of(form)
    subdomains = [name if isinstance(name, str) else int(name) for name in info.subdomain_id]
    return Origin(str(FIREDRAKE), caller.name, caller.location, len(form.arguments()), info.integral_type, subdomains)
