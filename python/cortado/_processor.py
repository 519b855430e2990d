"""The one variant that this processor runs. A host that compiles just in time needs no other."""

import functools
from collections.abc import Mapping
from importlib import import_module

# It answers each variant's guard at compile time, so the C compiler drops the fallback.
TRUST_THE_GUARDS = "-D__builtin_cpu_supports(feature)=1"


@functools.cache
def features() -> Mapping[str, bool]:
    """NumPy asks the processor itself, so unlike /proc/cpuinfo it is right under Valgrind or an emulator."""
    for package in ("numpy._core", "numpy.core"):
        try:
            return dict(import_module(f"{package}._multiarray_umath").__cpu_features__)
        except (ImportError, AttributeError):
            continue
    return {}


def target() -> str | None:
    """Return None for a processor that is not known to be x86."""
    has = features().get
    if not has("SSE2"):
        return None
    if not (has("AVX2") and has("FMA3")):
        return "portable"
    return "avx512" if has("AVX512F") else "avx2"
