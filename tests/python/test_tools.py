"""cortado's files in other people's tools: a second solver and an XML reader."""

import subprocess
from xml.etree import ElementTree

import harness

CORPUS = harness.ROOT / "corpus"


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
