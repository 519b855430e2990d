"""cortado's own cache: full, unwritable, interrupted and too large."""

import errno
import os
import sys
from pathlib import Path

import pytest

import harness
from programs import ROOT, attempt, kernels

import cortado
from cortado import _cache

FORM = harness.paper_form("mass_q1_nf0")
FILES = ["form.json", "in.c", "out.c", "out.cert.json"]


def optimize(mode="fast"):
    assert "CORTADO_PORTABLE" in harness.ffcx_code(FORM, **cortado.options(mode))


def contents():
    return sorted(path.name for path in cortado.cache_directory().iterdir())


def fail_at_the_output(monkeypatch, error):
    write_bytes = Path.write_bytes

    def failing(path, data):
        if path.name == "out.c":
            raise error
        return write_bytes(path, data)

    monkeypatch.setattr(Path, "write_bytes", failing)


def old_folder(name, age_in_days):
    folder = cortado.cache_directory() / name
    folder.mkdir(parents=True)
    (folder / "in.c").write_bytes(bytes(400_000))
    then = folder.stat().st_mtime - 86400 * age_in_days
    os.utime(folder, (then, then))
    return name


@pytest.mark.filterwarnings("error::cortado.CacheWarning")
def test_the_same_kernel_has_one_folder():
    optimize()
    optimize()
    [kernel] = kernels()
    assert contents() == [kernel["folder"].name]
    assert sorted(os.listdir(kernel["folder"])) == FILES


def test_a_cache_that_cannot_be_written_is_one_warning(monkeypatch, tmp_path):
    # Permissions would not stop root.
    (tmp_path / "file").touch()
    monkeypatch.setenv("CORTADO_CACHE", str(tmp_path / "file" / "cache"))
    with pytest.warns(cortado.CacheWarning, match="CORTADO_CACHE") as caught:
        optimize("fast")
        optimize("paper")
    assert len(caught) == 1


def test_a_full_disk_is_a_warning_and_leaves_nothing(monkeypatch):
    fail_at_the_output(monkeypatch, OSError(errno.ENOSPC, os.strerror(errno.ENOSPC)))
    with pytest.warns(cortado.CacheWarning, match="No space left"):
        optimize()
    assert contents() == []


def test_an_interrupted_write_leaves_nothing(monkeypatch):
    fail_at_the_output(monkeypatch, KeyboardInterrupt())
    with pytest.raises(KeyboardInterrupt):
        optimize()
    assert contents() == []


def test_a_job_that_is_killed_while_it_optimizes_leaves_nothing(tmp_path):
    binary = tmp_path / "scheduler"
    binary.write_text("#!/bin/sh\nkill -9 $PPID\n")
    binary.chmod(0o755)
    steps = "import cortado, harness; harness.ffcx_code(harness.paper_form('mass_q1_nf0'), language='cortado')"
    result = attempt(sys.executable, "-c", steps, cwd=ROOT / "benches", CORTADO_BINARY=binary, TMPDIR=tmp_path)
    assert result.returncode == -9
    assert list(tmp_path.iterdir()) == [binary]


def test_what_a_killed_write_left_is_removed_later():
    old_folder(".cortado-staging-abandoned", age_in_days=1)
    in_progress = old_folder(".cortado-staging-in-progress", age_in_days=0)
    optimize()
    assert [name for name in contents() if name.startswith(".")] == [in_progress]


def test_the_oldest_kernels_make_room_and_other_files_stay(monkeypatch):
    monkeypatch.setenv("CORTADO_CACHE_MIB", "1")
    newer, _, newest = (old_folder(digit * 24, age) for digit, age in [("a", 2), ("b", 3), ("c", 1)])
    users_own = old_folder("thesis", age_in_days=9)
    optimize()
    [kernel] = kernels()
    assert contents() == sorted([newer, newest, users_own, kernel["folder"].name])


def test_a_limit_of_zero_keeps_nothing(monkeypatch):
    monkeypatch.setenv("CORTADO_CACHE_MIB", "0")
    optimize()
    assert contents() == []


def test_a_limit_that_is_no_number_is_a_warning(monkeypatch):
    monkeypatch.setenv("CORTADO_CACHE_MIB", "plenty")
    with pytest.warns(cortado.CacheWarning, match="'plenty'"):
        optimize()
    assert len(kernels()) == 1


def test_the_cache_is_listed_once_and_a_kernel_in_use_stays(monkeypatch):
    monkeypatch.setenv("CORTADO_CACHE_MIB", "1")
    in_use, idle = old_folder("a" * 24, age_in_days=2), old_folder("b" * 24, age_in_days=1)
    listed = []
    entries = _cache.entries
    monkeypatch.setattr(_cache, "entries", lambda cache: listed.append(cache) or entries(cache))
    first = _cache.keep({"in.c": "a"}, {})
    _cache.mark_used(cortado.cache_directory() / in_use)
    second = _cache.keep({"in.c": "b" * 400_000}, {})
    assert contents() == sorted([in_use, first.name, second.name]) and idle not in contents()
    assert len(listed) == 1
