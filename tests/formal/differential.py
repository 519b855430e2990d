"""Seeded mutations of the corpus's proofs, put to `cortado verify` and to the proved checker.

They must stop at the same step, or both pass every step. The one exception is the distance of a derived constant
from its definition, which only `cortado verify` measures.
"""

import argparse
import json
import re
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from random import Random

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "benches"))

from mutations import MUTATIONS, Json

import formal
import harness

# Few proofs have a place for some mutations, such as those of a transpose.
ATTEMPTS = 20_000
OUT_OF_TOLERANCE = re.compile(r"derived constant \d+ holds")
BOTH_PASS, BOTH_STOP = "both pass every step", "both stop at the same step"
TOLERANCE, DIFFERENT = "only cortado stops, at a tolerance", "differ"


@dataclass(frozen=True)
class Subject:
    name: str
    files: formal.Certified
    kernel: int
    proof: Json


def subjects(folder: Path) -> list[Subject]:
    found = []
    for path in formal.CORPUS:
        for mode in formal.MODES:
            name = f"{path.parent.name}-{path.stem}-{mode}"
            (folder / name).mkdir()
            files = formal.certify(path.read_text(), mode, folder / name)
            kernels = enumerate(json.loads(files.certificate.read_text())["kernels"])
            found += [Subject(name, files, at, kernel["proof"]) for at, kernel in kernels if kernel["proof"]]
    return found


def mutant(seed: int, candidates: list[Subject]) -> tuple[Subject, Json] | None:
    rng = Random(seed)
    for _ in range(ATTEMPTS):
        subject = rng.choice(candidates)
        proof = json.loads(json.dumps(subject.proof))
        try:
            MUTATIONS[seed % len(MUTATIONS)](proof, rng)
        except IndexError:
            continue
        if proof != subject.proof:
            return subject, proof
    return None


def write_with(original: Path, kernel: int, proof: Json, path: Path) -> Path:
    """Copy a certificate with the mutated parts of one proof. Its tables and cases stay."""
    certificate = json.loads(original.read_text())
    certificate["kernels"][kernel]["proof"] |= {key: proof[key] for key in ("indices", "nodes", "start", "steps")}
    path.write_text(json.dumps(certificate))
    return path


def compare(subject: Subject, proof: Json, folder: Path) -> tuple[str, str]:
    """Return the outcome, and what the two checkers said."""
    files, kernel = subject.files, subject.kernel
    certificate = write_with(files.certificate, kernel, proof, folder / "mutant.cert.json")
    ours = harness.cortado("verify", files.source, files.output, "--certificate", certificate, "--json", "--seed", "1")
    proved = formal.check(write_with(files.formal, kernel, proof, folder / "mutant.json"))
    finding = json.loads(ours.stdout)["files"][0]["kernels"][kernel]
    said = f"cortado: {finding['verdict']}, {finding['detail']}\nproved: {proved.stdout}{proved.stderr}"
    line = re.search(rf"^(?:accepted {kernel}$|rejected {kernel} (\d+) )", proved.stdout, re.M)
    if line is None:
        return DIFFERENT, said
    named = re.match(r"step (\d+) ", finding["detail"])
    our_step, proved_step = int(named[1]) if named else None, int(line[1]) if line[1] else None
    if proved_step == 0:
        return BOTH_STOP if finding["verdict"] == "refuted" and our_step is None else DIFFERENT, said
    if our_step == proved_step:
        return BOTH_PASS if our_step is None else BOTH_STOP, said
    is_earlier = our_step is not None and (proved_step is None or our_step < proved_step)
    return TOLERANCE if is_earlier and OUT_OF_TOLERANCE.search(finding["detail"]) else DIFFERENT, said


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=2000)
    parser.add_argument("--seed", type=int, default=0, help="that of the first mutation")
    options = parser.parse_args()
    outcomes = Counter[str]()
    with tempfile.TemporaryDirectory() as name:
        candidates = subjects(Path(name))
        for seed in range(options.seed, options.seed + options.runs):
            kind, found = MUTATIONS[seed % len(MUTATIONS)].__name__, mutant(seed, candidates)
            if found is None:
                raise SystemExit(f"seed {seed}: no proof of the corpus has a place for {kind}")
            outcome, said = compare(*found, Path(name))
            outcomes[outcome] += 1
            if outcome == DIFFERENT:
                print(f"seed {seed}, {kind} in {found[0].name}\n{said}", flush=True)
    counts = (f"{outcomes[outcome]} {outcome}" for outcome in (BOTH_STOP, BOTH_PASS, TOLERANCE, DIFFERENT))
    print(f"{options.runs} mutations of {len(candidates)} proofs:", "; ".join(counts))
    sys.exit(1 if outcomes[DIFFERENT] else 0)


if __name__ == "__main__":
    main()
