"""The releases of each host that cortado is tested with. It reaches into them, so it leaves any other alone."""

import functools
import sys
from dataclasses import dataclass
from importlib import metadata

from cortado._warnings import UnchangedKernelWarning, is_first_rank, warn


@dataclass(frozen=True)
class Host:
    name: str
    module: str
    known_releases: tuple[str, ...]

    def version(self) -> str:
        return getattr(sys.modules[self.module], "__version__", None) or installed_version(self.module)

    def is_known(self) -> bool:
        return ".".join(self.version().split(".")[:2]) in self.known_releases

    def __str__(self) -> str:
        return f"{self.name} {self.version()}"


FFCX = Host("FFCx", "ffcx", ("0.9", "0.10", "0.11"))
# Only the loop over the mesh reaches into DOLFINx itself.
DOLFINX = Host("DOLFINx", "dolfinx", ("0.11",))
FIREDRAKE = Host("Firedrake", "firedrake", ("2026.10",))

# Why each unknown host that was meant to use cortado does not.
refusals: dict[Host, str] = {}


@functools.cache
def installed_version(distribution: str) -> str:
    try:
        return metadata.version(distribution)
    except metadata.PackageNotFoundError:
        return "of an unknown version"


def refuse(host: Host) -> None:
    """Say, once, that `host` keeps its own kernels."""
    if host in refusals:
        return
    known = ", ".join(host.known_releases)
    refusals[host] = f"cortado works with {host.name} {known}, and this is {host}: its own kernels are used"
    if is_first_rank():
        warn(refusals[host], UnchangedKernelWarning)
