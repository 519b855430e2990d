"""The report as JSON, and as one page."""

import json
import subprocess
import tempfile
from html import escape
from pathlib import Path
from typing import Any

from cortado import _binary
from cortado._cache import staging_beside
from cortado._kernel import Outcome
from cortado._report import form_details, kept_folder, summary, what_dominates
from cortado._usage import Usage, slowest_first

STYLE = """
:root { color-scheme: light dark; --accent: #b4622d; --line: #8883; }
body { font: 15px/1.45 system-ui, sans-serif; max-width: 68rem; margin: 1.5rem auto; padding: 0 1rem; }
body { overflow-wrap: anywhere; }
h1 { font-size: 1.35rem; }
section { border-top: 1px solid var(--line); padding: .7rem 0; }
header { display: grid; grid-template-columns: 2fr 3fr 8rem; gap: 1rem; align-items: center; font-weight: 600; }
header :last-child { text-align: right; }
.bar { height: .8rem; background: var(--line); border-radius: 2px; }
.bar div { height: 100%; min-width: 2px; background: var(--accent); border-radius: 2px; }
.rest .bar div { background: #999; }
p { margin: .2rem 0; }
summary { cursor: pointer; color: var(--accent); }
iframe { width: 100%; height: 40rem; border: 1px solid var(--line); }
"""


def write_whole(path: Path, text: str) -> None:
    if path.exists() and not path.is_file():
        path.write_text(text, encoding="utf-8")
        return
    staging = staging_beside(path)
    try:
        staging.write_text(text, encoding="utf-8", errors="replace")
        staging.replace(path)
    finally:
        staging.unlink(missing_ok=True)


def form_json(usage: Usage, run_seconds: float) -> dict[str, Any]:
    fields = {
        "name": usage.name,
        "location": usage.location,
        "rank": usage.rank,
        "calls": usage.calls,
        "seconds": usage.seconds,
        "share": usage.seconds / run_seconds,
        "routes": [
            {"mesh_loop": route.is_mesh_loop, "reason": route.reason, "calls": calls}
            for route, calls in usage.routes.items()
        ],
        "stored_bytes": usage.most_stored_bytes,
        "unchanged": [outcome.reason for outcome in usage.outcomes if not outcome.is_optimized],
    }
    if usage.comparisons:
        # JSON has no infinity.
        fields |= {"host_seconds": usage.host_seconds, "difference": min(usage.difference, 1e308)}
    return fields


def as_json(run_seconds: float) -> str:
    forms = [form_json(usage, run_seconds) for usage in slowest_first()]
    return json.dumps({"seconds": run_seconds, "forms": forms}, indent=2) + "\n"


def audit_page(outcome: Outcome) -> str | None:
    folder = kept_folder(outcome)
    if folder is None:
        return None
    with tempfile.TemporaryDirectory() as scratch:
        page = Path(scratch) / "audit.html"
        command: list[str | Path] = [_binary.path(), "explain", folder / "out.cert.json", "--html", page]
        subprocess.run(command, capture_output=True, check=False)
        return page.read_text(encoding="utf-8") if page.exists() else None


def kernel_html(outcome: Outcome) -> str:
    title = escape(summary(outcome))
    page = audit_page(outcome)
    if page is None:
        return f"<p>{title}</p>"
    return f'<details><summary>{title}</summary><iframe title="The audit" srcdoc="{escape(page)}"></iframe></details>'


def heading(name: str, seconds: float, run_seconds: float) -> str:
    share = seconds / run_seconds
    bar = f'<div class="bar"><div style="width: {share:.1%}"></div></div>'
    return f"<header><span>{escape(name)}</span>{bar}<span>{seconds:.3g} s, {share:.0%}</span></header>"


def as_html(script: str, run_seconds: float) -> str:
    sections = []
    for usage in slowest_first():
        details = "".join(f"<p>{escape(line)}</p>" for line in form_details(usage))
        kernels = "".join(map(kernel_html, usage.outcomes))
        sections.append(f"<section>{heading(str(usage), usage.seconds, run_seconds)}{details}{kernels}</section>")
    rest = run_seconds - sum(usage.seconds for usage in slowest_first())
    sections.append(f'<section class="rest">{heading("outside assembly", rest, run_seconds)}</section>')
    title = escape(f"Where the time went in {script}")
    head = f'<meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>{title}</title>'
    body = f"<h1>{title}</h1><p>{escape(what_dominates(run_seconds))}</p>{''.join(sections)}"
    return f'<!doctype html>\n<html lang="en"><head>{head}<style>{STYLE}</style></head><body>{body}</body></html>\n'
