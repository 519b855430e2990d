"""Notes in a host's own cache. A host that loads a compiled kernel does not ask cortado again."""

import fcntl
import functools
import json
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from cortado._cache import remove_abandoned, staging_beside, warn_once


def place(host_cache: str | Path, key: str) -> Path:
    return Path(host_cache) / "cortado-notes" / f"{key}.json"


def read(note: Path) -> Any:
    """Return None for a note that is missing or damaged."""
    try:
        return json.loads(note.read_bytes())
    except (OSError, ValueError):
        return None


@functools.cache
def tidy_once(folder: Path) -> None:
    remove_abandoned(folder)


def write(note: Path, contents: Any) -> None:
    staging = staging_beside(note)
    try:
        note.parent.mkdir(parents=True, exist_ok=True)
        tidy_once(note.parent)
        staging.write_text(json.dumps(contents), encoding="utf-8")
        staging.replace(note)
    except OSError as error:
        warn_once(f"cortado cannot write to {note.parent}: {error.strerror}")
    finally:
        with suppress(OSError):
            staging.unlink()


@contextmanager
def locked(note: Path) -> Iterator[bool]:
    """Wait until no other process works on `note`. It yields False where the file system has no locks.

    The lock goes with its process, so one that is killed holds nobody up.
    """
    with ExitStack() as stack:
        try:
            note.parent.mkdir(parents=True, exist_ok=True)
            fcntl.flock(stack.enter_context(note.with_suffix(".lock").open("a")), fcntl.LOCK_EX)
            is_held = True
        except OSError:
            is_held = False
        yield is_held
