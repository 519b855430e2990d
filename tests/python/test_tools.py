"""cortado's files in other people's tools: a second solver, a browser, an XML reader."""

import json
import os
import re
import shutil
import subprocess
from xml.etree import ElementTree

import harness

CORPUS = harness.ROOT / "corpus"
PROBE = """<script>document.title = JSON.stringify({
  drawn: [...document.querySelectorAll("svg circle")].filter(c => c.getBoundingClientRect().width > 0).length,
  overflows: document.documentElement.scrollWidth > innerWidth,
  images: document.images.length,
  heading: document.querySelector("h1").textContent.split("/").pop().length})</script>"""


def test_cvc5_confirms_every_query_of_the_corpus(tmp_path):
    for path in [*CORPUS.glob("paper/*.c"), *CORPUS.glob("written/*.c"), *CORPUS.glob("ffcx/*.c")]:
        assert harness.cortado("optimize", path, "-o", tmp_path / path.name, "--strict").returncode == 0
    assert (
        harness.cortado("verify", tmp_path, "--emit-smt", tmp_path / "smt", "--junit", tmp_path / "j.xml").returncode
        == 0
    )
    assert len(ElementTree.parse(tmp_path / "j.xml").findall(".//testcase")) > 15
    answers = {
        path.name: subprocess.check_output(["cvc5", path], text=True, timeout=60)
        for path in (tmp_path / "smt").iterdir()
    }
    assert set(answers.values()) == {"unsat\n"} and len(answers) > 50


def test_the_page_draws_its_figures_and_keeps_text_as_text(tmp_path):
    source, page = tmp_path / "<img src=x>.c", tmp_path / "page.html"
    shutil.copy(CORPUS / "ffcx" / "helmholtz_q2_nf2.c", source)
    assert harness.cortado("explain", source, "--mode", "paper", "--html", page).returncode == 0
    [kernel] = json.loads(harness.cortado("explain", source, "--mode", "paper", "--json").stdout)["kernels"]
    symbols = sum(len({symbol for edge in graph["edges"] for symbol in edge}) for graph in kernel["sharing_graphs"])

    page.write_text(page.read_text() + PROBE)
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-sync"
    flags += " --disable-component-update --dump-dom" + (" --no-sandbox" if os.geteuid() == 0 else "")
    command = ["chromium", *flags.split(), f"--user-data-dir={tmp_path / 'profile'}", page.as_uri()]
    dom = subprocess.run(command, capture_output=True, text=True, timeout=120).stdout
    seen = json.loads(re.search("<title>(.*?)</title>", dom)[1])
    assert seen == {
        "drawn": symbols + len(kernel["bipartitions"]),
        "overflows": False,
        "images": 0,
        "heading": len(source.name),
    }
