"""What cortado warns of. None of it stops a simulation."""

import logging
import sys
import warnings

from cortado._origin import users_frame


class UnchangedKernelWarning(UserWarning):
    """A kernel runs as its host wrote it. The message says why."""


class CacheWarning(UserWarning):
    """A cache could not be written. The kernels are optimized all the same."""


def warn(message: str, category: type[Warning]) -> None:
    # FFCx's command line sends warnings to a log that has no handler.
    log = logging.getLogger("py.warnings")
    if warnings.showwarning.__module__ == "logging" and not log.hasHandlers():
        log.addHandler(logging.StreamHandler())
    frame = users_frame()
    warnings.warn_explicit(message, category, frame.f_code.co_filename, frame.f_lineno)


def is_first_rank() -> bool:
    """Tell whether this process speaks for an MPI job. It does not start MPI."""
    mpi = sys.modules.get("mpi4py.MPI")
    if mpi is None or not mpi.Is_initialized() or mpi.Is_finalized():
        return True
    return bool(mpi.COMM_WORLD.rank == 0)
