"""The proved checker on small proofs: each rule where it holds, and without each of its side conditions."""

import json
import subprocess
from functools import reduce
from pathlib import Path
from typing import Any

import pytest

ROOT = Path(__file__).resolve().parents[2]
ACCEPTED = "accepted 0\n"

# A node as nested tuples, such as ("add", a, b).
Term = tuple[Any, ...]
Stores = list[tuple[list[Any], Term]]

ROW, COLUMN, R, S, Q, HALF, LONG, BIT, TWENTY, SINGLE = range(10)
EXTENTS = [4, 4, 4, 4, 4, 2, 5, 2, 20, 1]


def at(offset: int, *indices: int) -> list[Any]:
    return [offset, [[{"index": index}, 8**place] for place, index in enumerate(indices)]]


def data(parameter: int, *indices: int, offset: int = 0) -> Term:
    return ("load", {"argument": {"parameter": parameter, "stride": 0}}, at(offset, *indices))


def table(number: int, place: list[Any]) -> Term:
    return ("load", {"table": number}, place)


def add(*terms: Term) -> Term:
    return reduce(lambda a, b: ("add", a, b), terms)


def mul(*terms: Term) -> Term:
    return reduce(lambda a, b: ("mul", a, b), terms)


def const(value: float) -> Term:
    return ("const", value)


X, Y, Z = data(1), data(2), data(3)
ENTRY = at(0, ROW, COLUMN)


class Proof:
    def __init__(self, start: Stores) -> None:
        self.json: dict[str, Any] = {
            "indices": EXTENTS,
            "runtimes": [{"selector": {"parameter": 4, "offset": 0}}],
            "cases": [[0], [1]],
            "tables": [{"values": [1, 1, 1, 1, 1, 2]}, {"values": [0.5] * 4}],
            "nodes": [],
            "steps": [],
        }
        self.json["start"] = self.stores(start)

    def node(self, term: Term) -> int:
        kind, *parts = term
        parts = [self.node(part) if isinstance(part, tuple) else part for part in parts]
        content = [parts[0], parts[1:]] if kind == "apply" else parts[0] if len(parts) == 1 else parts
        self.json["nodes"].append({kind: content})
        return len(self.json["nodes"]) - 1

    def stores(self, stores: Stores) -> list[dict[str, Any]]:
        return [{"at": place, "value": self.node(value)} for place, value in stores]

    def step(self, change: dict[str, Any], result: Stores) -> "Proof":
        self.json["steps"].append({"operator": "", "change": change, "result": self.stores(result)})
        return self

    def replace(self, rule: Any, left: Term, right: Term, result: Stores) -> "Proof":
        return self.step({"replace": [{"rule": rule, "left": self.node(left), "right": self.node(right)}]}, result)


def run(text: str, folder: Path) -> subprocess.CompletedProcess[str]:
    (folder / "formal.json").write_text(text)
    command = [ROOT / "build" / "cortado-formal", folder / "formal.json"]
    return subprocess.run(command, capture_output=True, text=True, check=False, timeout=60)


def certificate(*proofs: Proof | None) -> str:
    return json.dumps({"format": 2, "note": "", "kernels": [{"proof": proof and proof.json} for proof in proofs]})


def expect(proof: Proof, cause: str | None, folder: Path, step: int = 1) -> None:
    result = run(certificate(proof), folder)
    if cause is None:
        assert (result.returncode, result.stdout) == (0, ACCEPTED)
    else:
        assert result.returncode == 1 and result.stdout.startswith(f"rejected 0 {step} ") and cause in result.stdout


def equation(rule: Any, left: Term, right: Term) -> Proof:
    proof = Proof([(ENTRY, left)])
    if isinstance(rule, list):
        rule = {"linearity": {"sums": [proof.node(term) for term in rule]}}
    return proof.replace(rule, left, right, [] if right == const(0) else [(ENTRY, right)])


def split_sum(*pieces: list[Any]) -> dict[str, Any]:
    return {"split_sum": {"pieces": pieces}}


def reshape(*digits: int) -> dict[str, Any]:
    return {"reshape": {"onto": digits}}


def nest(left: list[int], right: list[int]) -> dict[str, Any]:
    return {"nest": {"left": left, "right": right}}


def strided(*terms: tuple[int, int]) -> Term:
    return (*X[:2], [0, [[{"index": index}, stride] for index, stride in terms]])


def transposition(left: list[int], right: list[int], renamed: list[int]) -> dict[str, Any]:
    return {"transposition": {"left": left, "right": right, "renamed": renamed}}


def block(test: int, trial: int, r: int = R, s: int = S, weight: Term = X) -> Term:
    middle = ("sum", Q, mul(weight, data(4, Q), data(5, Q, r), data(5, Q, s)))
    return ("sum", r, mul(data(test, r, ROW), ("sum", s, mul(data(trial, s, COLUMN), middle))))


def transposed(term: Term) -> Term:
    return ("transpose", ROW, COLUMN, term)


def mirrored(term: Term) -> Term:
    return ("mirror", ROW, COLUMN, term)


def summed(*indices: int, body: Term) -> Term:
    return reduce(lambda inner, index: ("sum", index, inner), reversed(indices), body)


SUM = ("sum", R, data(1, R))
FACTOR_INSIDE = ("sum", R, mul(data(1, R), Y))
HALVES = [at(0, HALF), at(2, HALF)]
SWAP_R_S = transposition([R, S, Q], [R, S, Q], [S, R, Q])
OVER_Q = transposition([Q], [Q], [Q])
MASS = ("sum", Q, mul(data(1, Q, ROW), data(1, Q, COLUMN)))
SHADOWED = ("sum", Q, mul(*(("sum", Q, data(1, Q, index)) for index in (ROW, COLUMN))))
BY_CASE = [0, [[{"index": ROW}, 1], [{"runtime": 0}, 1]]]
NO_IDENTITY = "not a polynomial identity"
BY_BITS = strided((HALF, 2), (BIT, 1))
LONG_SUM = ("sum", TWENTY, data(1, TWENTY))
U, V, W = data(1, R), data(2, S), data(3, R, S)
FLAT_NEST = summed(R, S, body=mul(U, V, W))

EQUATIONS: dict[str, tuple[Any, Term, Term, str | None]] = {
    "distribution": ("ring", mul(X, add(Y, Z)), add(mul(Z, X), mul(X, Y)), None),
    "a lost term": ("ring", mul(X, add(Y, Z)), add(mul(Z, X), Y), NO_IDENTITY),
    "a shared sum that must be opened": ("ring", add(add(X, Y), X), add(mul(const(2), add(X, Y)), ("neg", Y)), None),
    "exact literals": (
        "ring",
        mul(add(const(0.375), const(2**70)), X),
        add(mul(const(0.375), X), mul(const(2**70), X)),
        None,
    ),
    "a rounded sum of literals": ("ring", add(const(0.1), const(0.2)), const(0.1 + 0.2), NO_IDENTITY),
    "the least literal": ("ring", add(X, const(5e-324)), X, NO_IDENTITY),
    "a shared divisor": ("ring", ("div", X, Y), mul(X, ("div", const(1), Y)), None),
    "a cancelled divisor": ("ring", ("div", mul(X, Y), Y), X, NO_IDENTITY),
    "a power of two": ("ring", ("div", X, const(-4)), mul(X, const(-0.25)), None),
    "a third": ("ring", ("div", X, const(3)), mul(X, const(1 / 3)), NO_IDENTITY),
    "any call": ("ring", add(("apply", "new", X, Y, Z, X), const(0)), ("apply", "new", X, Y, Z, X), None),
    "another call": ("ring", ("apply", "sin", X), ("apply", "cos", X), NO_IDENTITY),
    "a transpose is opaque": ("ring", transposed(MASS), MASS, NO_IDENTITY),
    "a new index": ("ring", X, add(X, mul(const(0), data(1, ROW))), "new index"),
    "a factor leaves a sum": ([SUM, FACTOR_INSIDE], FACTOR_INSIDE, mul(SUM, Y), None),
    "an unlisted sum": ([FACTOR_INSIDE], FACTOR_INSIDE, mul(SUM, Y), "linear combination"),
    "an added constant": ([SUM], add(SUM, X), add(X, SUM, const(0)), "linear combination"),
    "sums over two indices": ([SUM, ("sum", S, X)], SUM, SUM, "share one index"),
    "a factor that has the index": (
        [("sum", ROW, data(1, ROW)), ("sum", ROW, mul(data(1, ROW), data(2, ROW)))],
        mul(("sum", ROW, data(1, ROW)), data(2, ROW)),
        ("sum", ROW, mul(data(1, ROW), data(2, ROW))),
        "linear combination",
    ),
    "exchange": ("exchange", summed(R, S, body=data(1, R, S)), summed(S, R, body=data(1, R, S)), None),
    "exchange of two bodies": ("exchange", summed(R, S, body=X), summed(S, R, body=Y), "double sum"),
    "halves": (
        split_sum(*HALVES),
        SUM,
        add(("sum", HALF, data(1, HALF)), ("sum", HALF, data(1, HALF, offset=2))),
        None,
    ),
    "one half": (split_sum(HALVES[0]), SUM, ("sum", HALF, data(1, HALF)), "tile"),
    "a piece's index is taken": (split_sum(at(0, ROW)), ("sum", R, data(1, R, ROW)), X, "fresh"),
    "a sum captures a piece": (split_sum(at(0, S)), summed(R, S, body=data(1, R, S)), X, "captured"),
    "a split under a transpose": (split_sum(at(0, S)), ("sum", ROW, transposed(MASS)), X, "captured"),
    "a split past a mirror": (
        split_sum(at(0, S)),
        ("sum", R, mirrored(data(1, R, ROW, COLUMN))),
        ("sum", S, mirrored(data(1, S, ROW, COLUMN))),
        None,
    ),
    "two digits": (reshape(HALF, BIT), SUM, summed(HALF, BIT, body=BY_BITS), None),
    "three unlike digits": (
        reshape(HALF, LONG, BIT),
        LONG_SUM,
        summed(HALF, LONG, BIT, body=strided((HALF, 10), (LONG, 2), (BIT, 1))),
        None,
    ),
    "no digit": (reshape(), ("sum", SINGLE, data(1, SINGLE)), X, None),
    "a sum's own index": (reshape(SINGLE, R), SUM, summed(SINGLE, R, body=strided((SINGLE, 4), (R, 1))), None),
    "digits in another order": (reshape(BIT, HALF), SUM, summed(HALF, BIT, body=BY_BITS), "over these digits"),
    "a wrong stride": (reshape(R, LONG), LONG_SUM, summed(R, LONG, body=strided((R, 4), (LONG, 1))), "these digits"),
    "too few digits": (reshape(HALF), SUM, ("sum", HALF, data(1, HALF)), "count as far"),
    "too many digits": (reshape(LONG), SUM, ("sum", LONG, data(1, LONG)), "count as far"),
    "a repeated digit": (reshape(BIT, BIT), SUM, summed(BIT, BIT, body=strided((BIT, 3))), "distinct"),
    "a digit is taken": (reshape(ROW), ("sum", R, data(1, R, ROW)), ("sum", ROW, data(1, ROW, ROW)), "fresh"),
    "a sum captures a digit": (reshape(S), summed(R, S, body=W), summed(S, S, body=data(3, S, S)), "captured"),
    "a reshape under a transpose": (reshape(S), ("sum", ROW, transposed(MASS)), X, "captured"),
    "a reshape of no sum": (reshape(), X, X, "not a sum"),
    "a nest in another order": (nest([R, S], [S, R]), FLAT_NEST, ("sum", S, mul(V, ("sum", R, mul(U, W)))), None),
    "a nest of two terms": (
        nest([R, S], [S, R]),
        summed(R, S, body=mul(add(U, V), W)),
        add(summed(S, R, body=mul(U, W)), ("sum", S, mul(V, ("sum", R, W)))),
        None,
    ),
    "a nest of no sums": (nest([], []), add(X, X), mul(const(2), X), None),
    "a nest that loses a factor": (nest([R, S], [S, R]), FLAT_NEST, summed(S, R, body=mul(U, W)), NO_IDENTITY),
    "a nest listed inside out": (nest([S, R], [S, R]), FLAT_NEST, FLAT_NEST, "linear combination"),
    "nests over other indices": (nest([R], [LONG]), ("sum", R, X), ("sum", LONG, X), "two orders"),
    "a nest with one more sum": (nest([R], [R, S]), SUM, summed(R, S, body=U), "two orders"),
    "a repeat on the left": (nest([R, R], [R, S]), summed(R, R, body=U), summed(R, S, body=U), "two orders"),
    "a repeat on the right": (nest([R, S], [R, R]), summed(R, S, body=U), summed(R, R, body=U), "two orders"),
    "a factor leaves its own sum": (
        nest([R, ROW], [R, ROW]),
        mul(data(2, ROW), summed(R, ROW, body=U)),
        summed(R, ROW, body=mul(data(2, ROW), U)),
        "linear combination",
    ),
    "lookup in each case": ("lookup", table(0, BY_CASE), const(1), None),
    "lookup that fails in one case": ("lookup", table(0, [1, BY_CASE[1]]), const(1), "another value"),
    "lookup outside the table": ("lookup", table(0, at(6, ROW)), const(0), None),
    "lookup partly outside": ("lookup", table(0, at(-1, ROW)), const(1), "another value"),
    "lookup of an argument": ("lookup", X, const(1), "a table"),
    "a transposed block": (SWAP_R_S, block(1, 2), transposed(block(2, 1)), None),
    "a block nested otherwise": (
        transposition([R, S, Q], [S, R, Q], [S, R, Q]),
        block(1, 2),
        transposed(block(2, 1, S, R)),
        None,
    ),
    "a symmetric block": (SWAP_R_S, block(1, 1), mirrored(block(1, 1)), None),
    "an inner sum over a name that stays": (OVER_Q, SHADOWED, mirrored(SHADOWED), None),
    "a symmetric sum": (OVER_Q, MASS, mirrored(MASS), None),
    "a block that is not symmetric": (SWAP_R_S, block(1, 2), mirrored(block(1, 2)), NO_IDENTITY),
    "a block with another weight": (SWAP_R_S, block(1, 2), transposed(block(2, 1, weight=Y)), NO_IDENTITY),
    "a mirror of something else": (SWAP_R_S, block(1, 2), mirrored(block(2, 1)), "not the left side"),
    "no renaming": (transposition([R, S, Q], [R, S, Q], [R, S, Q]), block(1, 1), mirrored(block(1, 1)), NO_IDENTITY),
    "a repeated name": (transposition([R, S, Q], [R, S, Q], [S, S, Q]), block(1, 1), mirrored(block(1, 1)), "lists"),
    "no list": (transposition([], [], []), MASS, mirrored(MASS), "lists"),
    "another extent": (
        transposition([R, S, Q], [R, LONG, Q], [S, R, Q]),
        block(1, 2),
        transposed(block(2, 1, R, LONG)),
        "extent",
    ),
    "an exchanged index is listed": (transposition([ROW], [ROW], [ROW]), MASS, mirrored(MASS), "exchanged index"),
    "a renaming under a transpose": (OVER_Q, MASS, transposed(("sum", Q, transposed(MASS[2]))), "captured"),
    "no transpose": (OVER_Q, MASS, MASS, "neither"),
}


@pytest.mark.parametrize("name", EQUATIONS)
def test_equation(name: str, tmp_path: Path) -> None:
    *sides, cause = EQUATIONS[name]
    expect(equation(*sides), cause, tmp_path)


@pytest.mark.parametrize("indices", [(ROW, ROW), (ROW, LONG), (ROW, R)])
def test_a_transpose_needs_two_like_indices_of_its_body(indices: tuple[int, int], tmp_path: Path) -> None:
    proof = Proof([(at(0, ROW, LONG, R), ("transpose", *indices, data(1, ROW, LONG)))])
    expect(proof, "two distinct indices", tmp_path, step=0)


def test_an_equation_applies_under_a_mirror_and_a_call(tmp_path: Path) -> None:
    def around(term: Term) -> Stores:
        return [(ENTRY, mirrored(mul(MASS, ("apply", "sin", term))))]

    expect(Proof(around(add(X, const(0)))).replace("ring", add(X, const(0)), X, around(X)), None, tmp_path)


def test_a_step_must_use_its_equations_and_give_its_result(tmp_path: Path) -> None:
    padded = add(X, const(0))
    expect(Proof([(ENTRY, Y)]).replace("ring", padded, X, [(ENTRY, Y)]), "applies nowhere", tmp_path)
    expect(Proof([(ENTRY, padded)]).replace("ring", padded, X, [(ENTRY, Y)]), "that it states", tmp_path)
    expect(Proof([(ENTRY, data(1, R))]), "no loop binds", tmp_path, step=0)


@pytest.mark.parametrize(
    ("loop", "pieces", "cause"),
    [(COLUMN, HALVES, None), (COLUMN, HALVES[::-1], "tile"), (COLUMN, HALVES[:1], "tile"), (HALF, HALVES, "fresh")],
)
def test_split_loop(loop: int, pieces: list[Any], cause: str | None, tmp_path: Path) -> None:
    result = [(at(first, HALF, loop), data(1, HALF, offset=first)) for first, _ in pieces]
    proof = Proof([(at(0, ROW, loop), data(1, ROW))])
    expect(proof.step({"split_loop": {"index": ROW, "pieces": pieces}}, result), cause, tmp_path)


def test_rounding(tmp_path: Path) -> None:
    square, derived = mul(table(0, at(0, ROW)), table(0, at(0, ROW))), table(1, at(0, ROW))

    def rounded(before: Term, definition: Term, after: Term) -> Proof:
        proof = Proof([(ENTRY, before)])
        return proof.step({"round": [[proof.node(definition), proof.node(derived)]]}, [(ENTRY, after)])

    expect(rounded(mul(X, square), square, mul(X, derived)), None, tmp_path)
    expect(rounded(("div", X, square), square, ("div", X, derived)), "applies nowhere", tmp_path)
    expect(rounded(("apply", "sin", square), square, ("apply", "sin", derived)), "applies nowhere", tmp_path)
    expect(rounded(mul(X, square), mul(X, square), derived), "input's constants", tmp_path)
    looked_up = rounded(square, square, derived).replace("lookup", derived, const(0.5), [(ENTRY, const(0.5))])
    expect(looked_up, "the first kernel does not", tmp_path, step=2)


READ, DERIVED = table(0, at(0, ROW)), table(1, at(0, ROW))
NO_READ, NO_POLYNOMIAL = "may be factored", "not a polynomial in derived tables"

FACTORINGS: dict[str, tuple[Term, Term, str | None]] = {
    "a product": (READ, mul(DERIVED, DERIVED), None),
    "a polynomial": (READ, add(const(1), ("neg", ("sum", R, mul(DERIVED, table(1, at(0, R)))))), None),
    "a literal": (READ, const(1), None),
    "an argument": (data(1, ROW), DERIVED, NO_READ),
    "more than a read": (mul(READ, READ), DERIVED, NO_READ),
    "a read by case": (table(0, BY_CASE), DERIVED, NO_READ),
    "a factor by case": (READ, mul(DERIVED, table(1, BY_CASE)), NO_POLYNOMIAL),
    "a factor from the input": (READ, mul(DERIVED, table(0, at(0))), NO_POLYNOMIAL),
    "a factor that is an argument": (READ, mul(DERIVED, X), NO_POLYNOMIAL),
    "a quotient": (READ, ("div", DERIVED, const(2)), NO_POLYNOMIAL),
    "a call": (READ, ("apply", "sin", DERIVED), NO_POLYNOMIAL),
    "a new index": (READ, table(1, at(0, COLUMN)), "new index"),
}


def factor(proof: Proof, read: Term, factored: Term, result: Term) -> Proof:
    return proof.step({"factor": [[proof.node(read), proof.node(factored)]]}, [(ENTRY, result)])


@pytest.mark.parametrize("name", FACTORINGS)
def test_factoring_reaches_into_calls_and_divisors(name: str, tmp_path: Path) -> None:
    def around(term: Term) -> Term:
        return mul(term, ("div", ("apply", "sin", term), term))

    read, factored, cause = FACTORINGS[name]
    expect(factor(Proof([(ENTRY, around(read))]), read, factored, around(factored)), cause, tmp_path)


def test_factoring_must_use_its_pairs_and_give_its_result(tmp_path: Path) -> None:
    quotient = ("div", READ, READ)
    expect(factor(Proof([(ENTRY, READ)]), table(0, at(1, ROW)), DERIVED, READ), "applies nowhere", tmp_path)
    expect(factor(Proof([(ENTRY, quotient)]), READ, DERIVED, ("div", DERIVED, READ)), "that it states", tmp_path)


def test_a_derived_table_is_not_factored_again(tmp_path: Path) -> None:
    once = factor(Proof([(ENTRY, READ)]), READ, DERIVED, DERIVED)
    expect(factor(once, DERIVED, const(0.5), const(0.5)), NO_READ, tmp_path, step=2)


def test_a_large_shared_graph_is_never_unfolded(tmp_path: Path) -> None:
    """Six towers of 45,000 squarings: each sum is unrolled, and then factored with its towers as variables."""
    proof, height = Proof([]), 45_000
    nodes = proof.json["nodes"]

    def push(kind: str, *content: int) -> int:
        nodes.append({kind: list(content)})
        return len(nodes) - 1

    def tower(base: Term) -> int:
        return reduce(lambda below, _: push("mul", below, below), range(height), proof.node(base))

    def kernel(values: list[int]) -> list[dict[str, Any]]:
        return [{"at": at(place), "value": value} for place, value in enumerate(values)]

    def step(rule: Any, before: list[int], after: list[int]) -> dict[str, Any]:
        equations = [{"rule": rule, "left": left, "right": right} for left, right in zip(before, after, strict=True)]
        return {"operator": "", "change": {"replace": equations}, "result": kernel(after)}

    x = proof.node(X)
    sums = [push("sum", HALF, push("mul", x, tower(data(array, HALF)))) for array in (2, 3)]
    towers = [[tower(data(array, offset=offset)) for offset in (0, 1)] for array in (2, 3)]
    unrolled = [push("add", push("mul", x, a), push("mul", x, b)) for a, b in towers]
    factored = [push("mul", x, push("add", a, b)) for a, b in towers]
    proof.json["start"] = kernel(sums)
    proof.json["steps"] = [step(split_sum(at(0), at(1)), sums, unrolled), step("ring", unrolled, factored)]
    expect(proof, None, tmp_path)


def test_each_proof_gets_a_line_under_its_position(tmp_path: Path) -> None:
    dangling = Proof([]).step({"round": [[0, 0]]}, [])
    result = run(certificate(None, dangling, Proof([])), tmp_path)
    assert (result.returncode, result.stdout) == (1, "rejected 1 1 node 0 is not defined\naccepted 2\n")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"format": 2', '"format": 4', "format 1, 2 or 3"),
        ('"ring"', '"magic"', "a rule"),
        ('"steps"', '"hints": 0, "steps"', "unknown key `hints`"),
        ('"steps"', '"nodes": [], "steps"', "`nodes`, once"),
        ('{"values": [0.5, 0.5, 0.5, 0.5]}', '{"input": 0}', "--emit-formal"),
        ("0.5, 0.5]", "0.5, NaN]", "finite"),
        ("[[0], [1]]", "[]", "one case or more"),
        ("[[0], [1]]", "[[]]", "one case or more"),
        ("}]}}]}", "", "formal.json"),
    ],
)
def test_unreadable_input(old: str, new: str, message: str, tmp_path: Path) -> None:
    text = certificate(equation("ring", add(X, const(0)), X))
    result = run(text.replace(old, new), tmp_path)
    assert (result.returncode, result.stdout) == (2, "") and message in result.stderr


@pytest.mark.parametrize(
    ("source", "status"),
    [
        ("Lemma claim : True. Proof. easy. Qed.", 0),
        ("Lemma claim : False. Admitted.", 1),
        ("Axiom wish : False. Definition claim := wish.", 1),
        ("Unset Guard Checking. Fixpoint claim (n : nat) : False := claim n.", 1),
    ],
)
def test_a_new_assumption_fails_the_build(source: str, status: int, tmp_path: Path) -> None:
    (tmp_path / "Claim.v").write_text(f"{source} Print Assumptions claim.\n")
    with (tmp_path / "log").open("w") as log:
        subprocess.run(["coqc", "Claim.v"], cwd=tmp_path, stdout=log, check=True)
    assert subprocess.run([ROOT / "proofs" / "check-assumptions", tmp_path / "log"], check=False).returncode == status
