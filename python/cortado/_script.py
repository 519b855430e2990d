"""``python -m cortado run``: a script that is not edited, with cortado enabled."""

import argparse
import runpy
import sys
from pathlib import Path

from cortado import _report_files, _settings
from cortado._hosts import enable
from cortado._report import left_unchanged, report
from cortado._usage import clock, slowest_first
from cortado._versions import refusals
from cortado._warnings import is_first_rank

# They live until Python exits, as a script's do. Freeing a mesh is collective, so its timing matters.
script_globals: dict[str, object] = {}


def command_line() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m cortado run",
        description="Run a DOLFINx or Firedrake script with its forms optimized.",
        epilog="`cortado optimize --help` describes the mode, the memory limit and the target.",
    )
    parser.add_argument("--mode")
    parser.add_argument("--memory-limit", metavar="SIZE")
    parser.add_argument("--target")
    parser.add_argument("--report", action="store_true", help="at the end, print where the time went, form by form")
    parser.add_argument("--report-json", metavar="FILE", type=Path, help="write that report as JSON")
    parser.add_argument("--report-html", metavar="FILE", type=Path, help="write it as one page, with each audit")
    parser.add_argument("--compare", action="store_true", help="run the host's assembler too, and fail if they differ")
    parser.add_argument("--strict", action="store_true", help="fail if a kernel is left unchanged")
    parser.add_argument("-m", dest="is_module", action="store_true", help="run a module, such as pytest")
    # One list, because argparse would drop a `--` that follows the script.
    parser.add_argument("command", nargs=argparse.REMAINDER, metavar="script.py ...", help="with its own arguments")
    return parser


def main(arguments: list[str]) -> None:
    parser = command_line()
    chosen = parser.parse_args(arguments)
    if not chosen.command:
        parser.error("name the script to run")
    script = Path(chosen.command[0])
    if not chosen.is_module and not script.exists():
        parser.error(f"{script}: no such file")
    # The script may change the directory.
    chosen.report_json, chosen.report_html = (
        own and own.absolute() for own in (chosen.report_json, chosen.report_html)
    )
    for path in filter(None, (chosen.report_json, chosen.report_html)):
        if not path.parent.is_dir() or path.is_dir() or path.resolve() == script.resolve():
            parser.error(f"{path}: a report cannot be written there")
    try:
        enable(chosen.mode, chosen.memory_limit, chosen.target)
    except ValueError as error:
        parser.error(str(error))
    _settings.compares = chosen.compare

    try:
        run(chosen.command, is_module=chosen.is_module)
    except SystemExit as end:
        if end.code:
            raise
    finally:
        write_reports(chosen)
    if failures := failures_under(chosen):
        sys.exit("\n".join(f"error: {failure}" for failure in failures))


def run(command: list[str], *, is_module: bool) -> None:
    """The script sees what it would see under `python script.py`, or `python -m module`."""
    sys.argv = list(command)
    if is_module:
        script_globals.update(runpy.run_module(command[0], run_name="__main__", alter_sys=True))
        return
    if not (sys.flags.isolated or getattr(sys.flags, "safe_path", False)):
        sys.path[0] = str(Path(command[0]).resolve().parent)
    script_globals.update(runpy.run_path(command[0], run_name="__main__"))


def write_reports(chosen: argparse.Namespace) -> None:
    seconds = clock.seconds()
    if chosen.report or chosen.compare:
        report(file=sys.stderr)
    if chosen.report_json and is_first_rank():
        _report_files.write_whole(chosen.report_json, _report_files.as_json(seconds))
    if chosen.report_html and is_first_rank():
        _report_files.write_whole(chosen.report_html, _report_files.as_html(chosen.command[0], seconds))


def failures_under(chosen: argparse.Namespace) -> list[str]:
    failures = [
        f"the {usage} differs from the host's by {usage.difference:.1e} of its largest entry"
        for usage in slowest_first()
        if usage.disagrees
    ]
    if chosen.strict:
        failures += [f"the {own.origin} was left unchanged: {own.reason}" for own in left_unchanged()]
        failures += refusals.values()
    return failures
