"""``python -m cortado run``: a script that is not edited, with cortado enabled."""

import argparse
import runpy
import sys
from pathlib import Path

from cortado._hosts import enable
from cortado._report import report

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
    parser.add_argument("--report", action="store_true", help="at the end, print what was optimized and what was not")
    # One list, because argparse would drop a `--` that follows the script.
    parser.add_argument("command", nargs=argparse.REMAINDER, metavar="script.py ...", help="with its own arguments")
    return parser


def main(arguments: list[str]) -> None:
    parser = command_line()
    chosen = parser.parse_args(arguments)
    if not chosen.command:
        parser.error("name the script to run")
    script = Path(chosen.command[0])
    if not script.exists():
        parser.error(f"{script}: no such file")
    try:
        enable(chosen.mode, chosen.memory_limit, chosen.target)
    except ValueError as error:
        parser.error(str(error))

    # The script sees what it would see under `python script.py`.
    sys.argv = chosen.command
    if not (sys.flags.isolated or getattr(sys.flags, "safe_path", False)):
        sys.path[0] = str(script.resolve().parent)
    try:
        script_globals.update(runpy.run_path(str(script), run_name="__main__"))
    finally:
        if chosen.report:
            report(file=sys.stderr)
