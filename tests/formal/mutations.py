"""Ways to change a proof in place. Each raises IndexError where the proof has no place for it.

Some keep the proof valid. A change to a node reaches its equations and the stated kernels alike, so that only a
rule's own check can catch it.
"""

import copy
from collections.abc import Callable
from random import Random
from typing import Any

Json = dict[str, Any]


def any_place(items: list[Any], rng: Random) -> int:
    return rng.choice(range(len(items)))


def changes(proof: Json, kind: str) -> list[Any]:
    return [step["change"][kind] for step in proof["steps"] if kind in step["change"]]


def any_change(proof: Json, kind: str, rng: Random) -> Json:
    change: Json = rng.choice([step["change"] for step in proof["steps"] if kind in step["change"]])
    return change


def rule_name(equation: Json) -> str:
    rule = equation["rule"]
    return rule if isinstance(rule, str) else next(iter(rule))


def equations(proof: Json, rule: str | None = None) -> list[Json]:
    return [each for listed in changes(proof, "replace") for each in listed if rule in (None, rule_name(each))]


def any_equation(proof: Json, rng: Random) -> Json:
    """Draw the rule first, since most equations are `ring`."""
    return rng.choice(equations(proof, rng.choice(sorted({rule_name(each) for each in equations(proof)}))))


def operands(node: Json) -> list[int]:
    [(kind, content)] = node.items()
    if kind in ("const", "load"):
        return []
    if kind in ("sum", "transpose", "mirror"):
        return content[-1:]
    return [content] if kind == "neg" else content[1] if kind == "apply" else content


def near_an_equation(proof: Json, rng: Random, *kinds: str) -> int:
    """Return a node of one of `kinds` on a random path down from a side of an equation."""
    path = [any_equation(proof, rng)[rng.choice(["left", "right", "right"])]]
    while below := operands(proof["nodes"][path[-1]]):
        path.append(rng.choice(below))
    return rng.choice([at for at in path if next(iter(proof["nodes"][at])) in kinds][:3])


def nudge(subscript: list[Any], proof: Json, rng: Random) -> None:
    kind = rng.randrange(4)
    if kind == 0:
        subscript[0] += rng.choice([-1, 1])
    elif kind == 1:
        rng.choice(subscript[1])[1] += rng.choice([-1, 1])
    elif kind == 2:
        rng.choice(subscript[1])[0] = {"index": any_place(proof["indices"], rng)}
    else:
        subscript[1].append([{"index": any_place(proof["indices"], rng)}, 1])


def disturb(items: list[Any], rng: Random) -> None:
    """Drop, repeat or move one item."""
    item = items.pop(any_place(items, rng))
    for _ in range(rng.randrange(3)):
        items.insert(rng.randint(0, len(items)), copy.deepcopy(item))


def disturb_indices(indices: list[int], proof: Json, rng: Random) -> None:
    if rng.randrange(3):
        disturb(indices, rng)
    else:
        indices[any_place(indices, rng)] = any_place(proof["indices"], rng)


def disturb_pairs(pairs: list[list[int]], rng: Random) -> None:
    if rng.randrange(2):
        disturb(pairs, rng)
    else:
        rng.choice(pairs)[rng.randrange(2)] = rng.choice(rng.choice(pairs))


def step_order(proof: Json, rng: Random) -> None:
    disturb(proof["steps"], rng)


def equation_order(proof: Json, rng: Random) -> None:
    disturb(rng.choice(changes(proof, "replace")), rng)


def equation_side(proof: Json, rng: Random) -> None:
    equation, side = any_equation(proof, rng), rng.choice(["left", "right"])
    equation[side] = rng.choice([equation[side] + 1, any_place(proof["nodes"], rng), equation["left"]])


def equation_rule(proof: Json, rng: Random) -> None:
    any_equation(proof, rng)["rule"] = rng.choice([any_equation(proof, rng)["rule"], "ring", "exchange", "lookup"])


def linearity_sums(proof: Json, rng: Random) -> None:
    sums = rng.choice(equations(proof, "linearity"))["rule"]["linearity"]["sums"]
    if rng.randrange(2):
        disturb(sums, rng)
    else:
        sums.append(near_an_equation(proof, rng, "sum"))


def pieces(proof: Json, rng: Random) -> None:
    sums = [each["rule"]["split_sum"] for each in equations(proof, "split_sum")]
    split = rng.choice(rng.choice([sums, changes(proof, "split_loop")]))
    if rng.randrange(3):
        nudge(rng.choice(split["pieces"]), proof, rng)
    else:
        disturb(split["pieces"], rng)


def split_index(proof: Json, rng: Random) -> None:
    rng.choice(changes(proof, "split_loop"))["index"] = any_place(proof["indices"], rng)


def transposition_lists(proof: Json, rng: Random) -> None:
    rule = rng.choice(equations(proof, "transposition"))["rule"]["transposition"]
    disturb_indices(rule[rng.choice(["left", "right", "renamed"])], proof, rng)


def reshape_digits(proof: Json, rng: Random) -> None:
    disturb_indices(rng.choice(equations(proof, "reshape"))["rule"]["reshape"]["onto"], proof, rng)


def nest_lists(proof: Json, rng: Random) -> None:
    rule = rng.choice(equations(proof, "nest"))["rule"]["nest"]
    disturb_indices(rule[rng.choice(["left", "right"])], proof, rng)


def nest_depth(proof: Json, rng: Random) -> None:
    """Take fewer sums off both sides. That is valid if the rest agree as they stand."""
    rule = rng.choice(equations(proof, "nest"))["rule"]["nest"]
    dropped = rng.choice(rule["left"])
    for indices in rule.values():
        indices.remove(dropped)


def rounded_pairs(proof: Json, rng: Random) -> None:
    disturb_pairs(rng.choice(changes(proof, "round")), rng)


def factored_pairs(proof: Json, rng: Random) -> None:
    disturb_pairs(rng.choice(changes(proof, "factor")), rng)


def factored_form(proof: Json, rng: Random) -> None:
    """Change a node of a factored form, and so of every kernel that has it."""
    read, at = rng.choice(rng.choice(changes(proof, "factor")))
    nodes = proof["nodes"]
    while (below := operands(nodes[at])) and rng.randrange(4):
        at = rng.choice(below)
    if below:
        nodes[at] = {rng.choice(["add", "mul", "div"]): [below[-1], below[0]]}
    elif "load" in nodes[at] and rng.randrange(2):
        nudge(nodes[at]["load"][1], proof, rng)
    else:
        nodes[at] = copy.deepcopy(rng.choice([nodes[read], {"const": 1.0}]))


def factoring_renamed(proof: Json, rng: Random) -> None:
    """Call a factoring a rounding, or the reverse."""
    old, new = rng.sample(["factor", "round"], 2)
    change = any_change(proof, old, rng)
    change[new] = change.pop(old)


def rounding_called_exact(proof: Json, rng: Random) -> None:
    kind, rule = rng.choice(["round", "factor"]), rng.choice(["ring", "lookup"])
    change = any_change(proof, kind, rng)
    change["replace"] = [{"rule": rule, "left": left, "right": right} for left, right in change.pop(kind)]


def stated_kernel(proof: Json, rng: Random) -> None:
    stores, kind = rng.choice(proof["steps"])["result"], rng.randrange(3)
    if kind == 0:
        disturb(stores, rng)
    elif kind == 1:
        nudge(rng.choice(stores)["at"], proof, rng)
    else:
        rng.choice(stores)["value"] = any_place(proof["nodes"], rng)


def node_operator(proof: Json, rng: Random) -> None:
    at = near_an_equation(proof, rng, "add", "mul", "div")
    proof["nodes"][at] = {rng.choice(["add", "mul", "div"]): rng.sample(operands(proof["nodes"][at]), 2)}


def node_operand(proof: Json, rng: Random) -> None:
    both = operands(proof["nodes"][near_an_equation(proof, rng, "add", "mul", "div")])
    side = rng.randrange(2)
    both[side] = rng.choice([both[1 - side], *operands(proof["nodes"][both[side]])])


def node_literal(proof: Json, rng: Random) -> None:
    node = proof["nodes"][near_an_equation(proof, rng, "const")]
    node["const"] = rng.choice([-node["const"], node["const"] + 1, node["const"] * (1 + 2**-52), 5e-324])


def node_subscript(proof: Json, rng: Random) -> None:
    nudge(proof["nodes"][near_an_equation(proof, rng, "load")]["load"][1], proof, rng)


def node_index(proof: Json, rng: Random) -> None:
    [content] = proof["nodes"][near_an_equation(proof, rng, "sum", "transpose", "mirror")].values()
    content[rng.randrange(len(content) - 1)] = any_place(proof["indices"], rng)


def node_symmetry(proof: Json, rng: Random) -> None:
    at = near_an_equation(proof, rng, "transpose", "mirror")
    [(i, j, body)] = proof["nodes"][at].values()
    proof["nodes"][at] = {rng.choice(["transpose", "mirror"]): [*rng.sample([i, j], 2), body]}


def extent(proof: Json, rng: Random) -> None:
    proof["indices"][any_place(proof["indices"], rng)] += rng.choice([-1, 1])


def detour(proof: Json, rng: Random) -> None:
    """Add two steps that scale a store's value by x / y and back. They are valid if x = y is a power of two."""
    at, nodes = any_place(proof["steps"], rng), proof["nodes"]
    kernel, first = proof["steps"][at]["result"], len(nodes)
    old, scale = rng.choice(kernel)["value"], rng.choice([1.0, -4.0, 0.125, 3.0])
    nodes += [{"const": scale}, {"const": rng.choice([scale, scale, 2.0])}]
    nodes += [{"mul": [old, first]}, {"div": [first + 2, first + 1]}]
    new = first + 3
    changed = [store | {"value": new} if store["value"] == old else store for store in kernel]
    proof["steps"][at + 1 : at + 1] = [
        {
            "operator": "detour",
            "change": {"replace": [{"rule": "ring", "left": left, "right": right}]},
            "result": result,
        }
        for left, right, result in [(old, new, changed), (new, old, kernel)]
    ]


MUTATIONS: list[Callable[[Json, Random], None]] = [
    step_order,
    equation_order,
    equation_side,
    equation_rule,
    linearity_sums,
    pieces,
    split_index,
    transposition_lists,
    reshape_digits,
    nest_lists,
    nest_depth,
    rounded_pairs,
    factored_pairs,
    factored_form,
    factoring_renamed,
    rounding_called_exact,
    stated_kernel,
    node_operator,
    node_operand,
    node_literal,
    node_subscript,
    node_index,
    node_symmetry,
    extent,
    detour,
]
