"""The record of what ran: a folder for each kernel, which `cortado verify` can check. It is never read back."""

import functools
import hashlib
import os
import re
import shutil
import time
import uuid
from collections import OrderedDict
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from cortado._warnings import CacheWarning, warn

DEFAULT_LIMIT_MIB = 512
ENTRY_NAME = re.compile("[0-9a-f]{24}")
# `cortado verify` passes over hidden folders.
STAGING_PREFIX = ".cortado-staging-"
# Staging takes a moment, so one that is this old belongs to a process that was killed.
ABANDONED_AFTER_SECONDS = 600

warned_about: set[str] = set()


def cache_directory() -> Path:
    """Return the directory that holds each kernel's input, output and certificate."""
    if chosen := os.environ.get("CORTADO_CACHE"):
        return Path(chosen).absolute()
    return Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "cortado").absolute()


def keep(proof: Mapping[str, str], description: Mapping[str, str]) -> Path | None:
    """Write these files to a folder that is named after `proof`. Return it, or None if it was not kept."""
    cache = cache_directory()
    entry = cache / hashlib.sha256("".join(proof.values()).encode()).hexdigest()[:24]
    limit = limit_in_bytes()
    files = {name: text.encode() for name, text in {**proof, **description}.items()}
    size = sum(map(len, files.values()))
    try:
        cache.mkdir(parents=True, exist_ok=True)
        inventory = inventory_of(cache)
        if size > limit:
            inventory.shrink(limit)
            return None
        # Making room first also helps on a full disk.
        inventory.shrink(limit - size)
        write_whole(entry, files)
        inventory.add(Entry(time.time(), size, entry))
    except OSError as error:
        warn_once(f"cortado cannot keep its record of kernels in {cache}: {error.strerror}. Set CORTADO_CACHE")
        return None
    return entry


def could_restore(name: str) -> bool:
    """Tell whether the cache lacks this folder, and would keep it."""
    cache = cache_directory()
    if os.path.isdir(cache / name):
        return False
    nearest = next(folder for folder in (cache, *cache.parents) if os.path.exists(folder))
    return limit_in_bytes() > 0 and os.path.isdir(nearest) and os.access(nearest, os.W_OK)


def warn_once(message: str) -> None:
    if message not in warned_about:
        warned_about.add(message)
        warn(message, CacheWarning)


def limit_in_bytes() -> int:
    text = os.environ.get("CORTADO_CACHE_MIB") or str(DEFAULT_LIMIT_MIB)
    if not text.isdecimal():
        warn_once(f"CORTADO_CACHE_MIB must be a whole number, not {text!r}: cortado uses {DEFAULT_LIMIT_MIB}")
        return DEFAULT_LIMIT_MIB << 20
    return int(text) << 20


def staging_beside(place: Path) -> Path:
    return place.with_name(STAGING_PREFIX + uuid.uuid4().hex)


def write_whole(entry: Path, files: Mapping[str, bytes]) -> None:
    """The folder appears with all its files or not at all, so ranks can race."""
    staging = staging_beside(entry)
    try:
        staging.mkdir()
        for name, contents in files.items():
            (staging / name).write_bytes(contents)
        staging.rename(entry)
    except OSError:
        # An earlier run or another rank may have written the same folder.
        if not all((entry / name).is_file() for name in files):
            raise
        mark_used(entry)
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def mark_used(entry: Path) -> None:
    with suppress(OSError):
        os.utime(entry)


def remove_abandoned(folder: Path) -> None:
    for staging in folder.glob(STAGING_PREFIX + "*"):
        with suppress(OSError):
            if time.time() - staging.stat().st_mtime < ABANDONED_AFTER_SECONDS:
                continue
            if staging.is_dir():
                shutil.rmtree(staging)
            else:
                staging.unlink()


@dataclass(frozen=True, order=True)
class Entry:
    last_used: float
    size: int
    folder: Path


def entries(cache: Path) -> list[Entry]:
    """Return cortado's own folders. The directory may hold a user's files too."""
    found = []
    for folder in cache.iterdir():
        # Another process may be removing it.
        with suppress(OSError):
            if ENTRY_NAME.fullmatch(folder.name) and (folder / "in.c").is_file():
                size = sum(file.stat().st_size for file in folder.iterdir())
                found.append(Entry(folder.stat().st_mtime, size, folder))
    return found


class Inventory:
    """What the cache held when this process first wrote to it, and what it has added since.

    A shared file system is slow to list, so what other jobs add meanwhile is left for the next run to count.
    """

    def __init__(self, cache: Path) -> None:
        remove_abandoned(cache)
        self.oldest_first = OrderedDict((entry.folder, entry) for entry in sorted(entries(cache)))
        self.size = sum(entry.size for entry in self.oldest_first.values())

    def add(self, entry: Entry) -> None:
        if replaced := self.oldest_first.pop(entry.folder, None):
            self.size -= replaced.size
        self.oldest_first[entry.folder] = entry
        self.size += entry.size

    def shrink(self, limit: int) -> None:
        """Remove the folders that were used longest ago, until the rest fit `limit`."""
        while self.size > limit:
            _, entry = self.oldest_first.popitem(last=False)
            self.size -= entry.size
            with suppress(OSError):
                last_used = entry.folder.stat().st_mtime
                if last_used > entry.last_used:
                    self.add(replace(entry, last_used=last_used))
                    continue
                # Hidden first, so that nobody sees half a folder.
                shutil.rmtree(entry.folder.rename(staging_beside(entry.folder)))


@functools.cache
def inventory_of(cache: Path) -> Inventory:
    return Inventory(cache)
