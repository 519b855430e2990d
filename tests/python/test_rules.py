"""The cases that the proved checker is given, put to the Rust checker: each rule without each side condition."""

import copy
import json

import pytest
import test_checker as cases

import harness

# No proof here starts at this kernel. Steps are replayed first, so one that holds fails only later.
AFTER_THE_STEPS = "a subscript is out of range"
KERNEL = """void k(double *A, const double *x, const double *y, const double *z, const int *facet, const double *w) {
  static const double T[2] = {2, 3};
  A[0] += x[0] * y[0] * z[0] * w[0] * T[facet[0]];
}
"""
# Only the proved checker lets a certificate name a function that C does not have.
EQUATIONS = [name for name in cases.EQUATIONS if name != "any call"]


@pytest.fixture(scope="module")
def refusal(tmp_path_factory):
    """A function that gives the reason for which `verify` refuses a proof."""
    folder = tmp_path_factory.mktemp("rules")
    (folder / "in.c").write_text(KERNEL)
    assert harness.cortado("optimize", folder / "in.c", "-o", folder / "out.c", "--strict").returncode == 0
    genuine = json.loads((folder / "out.cert.json").read_text())

    def reason(proof):
        certificate = copy.deepcopy(genuine)
        certificate["kernels"][0]["proof"] = {key: part for key, part in proof.json.items() if key != "cases"}
        (folder / "out.cert.json").write_text(json.dumps(certificate))
        (finding,) = json.loads(harness.cortado("verify", folder, "--json").stdout)["files"][0]["kernels"]
        assert finding["verdict"] == "refuted", finding
        return finding["detail"]

    return reason


@pytest.mark.parametrize("name", EQUATIONS)
def test_equation(name, refusal):
    *sides, cause = cases.EQUATIONS[name]
    detail = refusal(cases.equation(*sides))
    assert detail.startswith("step 1" if cause else AFTER_THE_STEPS), detail


@pytest.mark.parametrize("name", [name for name, case in cases.FACTORINGS.items() if case[2]])
def test_factoring(name, refusal):
    read, factored, _ = cases.FACTORINGS[name]
    detail = refusal(cases.factor(cases.Proof([(cases.ENTRY, read)]), read, factored, factored))
    assert detail.startswith("step 1"), detail
