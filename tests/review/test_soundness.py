"""Pairs of books, drawn to be easily taken for one another: an empty diff means equal answers.

To search further: SEEDS=1000:9000 pytest tests/review/test_soundness.py
"""

import json
import os
import random

import fwbrules
from fwbrules.values.quantity import Quantity

SEEDS = range(*map(int, os.environ.get("SEEDS", "0:120").split(":")))
INPUTS = """
x: {title: X, type: number, from: 0, whole: true}
y: {title: Y, type: number, above: 0}
b: {title: B, type: boolean}
maybe: {title: Maybe, type: boolean, nullable: true}
limit: {title: Limit, type: number, nullable: true}
k: {title: K, one_of: [1, 2]}
m: {title: M, type: number, above: 0, whole: true}
t: {title: T, unit: s}
u: {title: U, unit: minutes}
"""
DERIVE = object()
GRID = {
    "x": (0, 1, 2),
    "y": ("0.5", 2),
    "b": (True, False),
    "maybe": (True, False, None),
    "limit": (None, 0, 2),
    "k": (1, 2, DERIVE),
    "m": (1, 2, DERIVE, DERIVE),
    "t": (30, 45),
    "u": (1, "0.25"),
}
TESTS = (
    *("b", "maybe", "maybe == true", "x != 0", "x > 0", "guard", "y / x > 1", "x / y > 1"),
    *("ratio > 1", "limit is none", "limit is not none", "limit > 1", "m > 0", "m >= 1", "k == 1"),
    *("k != 2", "k in [1, 2]", "cell > 1", "cell is none", "cell == 2", "two > x", "2 > x", "true"),
    *("a(k=k + 1) > 1", "a(two=x) > 1", "multiple_of(y, x)", "amount(two, limit) > 1"),
)
NUMBERS = ("x", "m", "k", "two", "2", "ratio", "cell", "limit", "y / x", "a", "a(k=k + 1)")
TIMES = ("t", "u", "wait")
CELLS = ("1", "2", "2", "none", "unknown")


def table(rows, values):
    return {"table": {"rows": rows, "values": values}}


def formulas(*texts):
    return [{"formula": text} for text in texts]


def verdicts(chance):
    p, q, r = (f"({test})" for test in chance.sample(TESTS, 3))
    return chance.choice(
        [
            [
                *formulas(f"{p} and {q}", f"{q} and {p}", f"not (not {p} or not {q})"),
                *formulas(f"{q} if {p} else false"),
                {"all_of": {"p": p, "q": q}},
                {"all_of": {"q": q, "p": p}},
                {"all_of": {"both": f"{p} and {q}"}},
            ],
            [
                *formulas(f"{p} or {q}", f"{q} or {p}", f"{p} or {q} or ({r} and false)"),
                {"all_of": {"q": q}, "unless": p},
                {"all_of": {"p": p}, "unless": q},
                {"cases": [{"when": p, "value": "true"}, {"formula": q}]},
            ],
            [*formulas(p, f"not not {p}", f"{p} == true", f"{p} and ({q} or not {q})")],
            [*formulas("true", f"{p} or not {p}", p, q)],
            [{"formula": r, "requires": both} for both in ([p, q], [q, p], [f"{q} and {p}"], [p])],
        ]
    )


def numbers(chance):
    p, q = chance.sample(NUMBERS, 2)
    test, name = chance.choice(TESTS), chance.choice(["k", "m", "cell", "limit", "two"])
    first, second, *rests = chance.choices(CELLS, k=5)
    return chance.choice(
        [
            formulas(f"{p} + {q}", f"{q} + {p}"),
            formulas(f"min({p}, {q})", f"min({q}, {p})"),
            formulas(f"1 / ({p}) * ({q})", f"1 / (({p}) / ({q}))", f"({q}) * 1 / ({p})"),
            formulas(p, f"{p} if {test} else {p}", "2", "two"),
            [table(name, {"1": first, "2": second, "otherwise": rest}) for rest in rests],
            [table(name, {"above 0": first, "otherwise": rest}) for rest in rests],
            [table(name, {key: first, "otherwise": second}) for key in ("above 0", "from 1")],
            [table(name, {"otherwise": first}), {"value": first}],
        ]
    )


def times(chance):
    p, q = chance.sample(TIMES, 2)
    shape = chance.choice(["ceil({} + {})", "floor(max({}, {}))", "{} + {}"])
    return formulas(shape.format(p, q), shape.format(q, p))


def wordings(chance):
    """For each rule, some texts that may or may not mean the same."""
    waits = [{"value": "90 s"}, {"value": "1.5 minutes"}, {"value": "90 s", "unit": "minutes"}]
    a = [table("k", {"1": "3", "2": "1", "otherwise": rest}) for rest in "12"]
    return {
        "two": [{"value": "2"}, {"formula": "2"}, {"value": "200 %"}],
        "wait": waits,
        "k": [table("b", {"true": "1", "false": chance.choice("23")})],
        "m": [chance.choice([*formulas("x", "y", "limit"), {"value": chance.choice("01")}])],
        "cell": [table("b", dict(zip(("true", "false"), chance.sample(CELLS, 2), strict=True)))],
        "guard": formulas("x != 0", "x > 0"),
        "ratio": formulas("y / x", "y / x if x != 0 else unknown_figure"),
        "unknown_figure": [{"value": "unknown"}],
        "a": [{"cases": [{"when": "k == 1", "formula": "two"}, body]} for body in a],
        **{f"n{n}": numbers(chance) for n in range(4)},
        **{f"v{n}": verdicts(chance) for n in range(8)},
        "time": times(chance),
        "reader": [{"all_of": {"v": "v0", "n": "n0 != 1", "b": "b"}}],
    }


def files(chance):
    """Two books. A few of the rules that others read are restated, repealed or await an event."""
    texts = wordings(chance)
    old = {name: chance.choice(each) for name, each in texts.items()}
    fresh = {n: chance.choice(each) for n, each in texts.items() if len(n) == 2 or n == "time"}
    name = chance.choice(["two", "wait", "guard", "a", "a"])
    new = old | fresh | {name: chance.choice(texts[name])}
    gone = chance.choice(["two", "guard", "cell", "m", "wait", "a", "n0"])
    stated = {gone: {"title": "T", "cite": "§2", **old[gone]}}
    fates = [
        {"effective": "2024-03-01", "repeals": {gone: "§2"}},
        {"effective": {"event": "launch", "not_before": "2024-03-01"}, "rules": stated},
        {"effective": {"event": "launch", "not_before": "2024-03-01"}, "repeals": {gone: "§2"}},
        *[{"effective": "2024-03-01", "rules": stated}] * 2,
    ]
    fate = chance.choice(fates)
    for rules in (old, new):
        lines = (f"{n}: {json.dumps({'title': 'T', 'cite': '§1'} | b)}" for n, b in rules.items())
        notice = chance.choice([fate] * 8 + fates[:2])
        yield "\n".join(lines), json.dumps({"source": "text"} | notice)


def answer(rules, name, inputs):
    try:
        value = rules.evaluate(name, **inputs).exact
    except (fwbrules.Undetermined, fwbrules.NotInForce) as error:
        return type(error)
    except fwbrules.Error:
        return "an error"
    return (value.amount, value.unit.kind) if isinstance(value, Quantity) else value


def test_where_the_diff_is_empty_every_answer_is_the_same(write_book):
    restated = 0
    for seed in SEEDS:
        chance = random.Random(seed)
        texts = list(files(chance))
        old, new = (
            fwbrules.load(write_book(rules, INPUTS, notice=notice)).on("2024-06-01")
            for rules, notice in texts
        )
        found = fwbrules.diff(old, new)
        alike = [name for name in old.book.rule_names if not found.about(name)]
        restated += sum(n in old and n in new and old[n].body != new[n].body for n in alike)
        for _ in range(25):
            drawn = {name: chance.choice(values) for name, values in GRID.items()}
            inputs = {name: value for name, value in drawn.items() if value is not DERIVE}
            for name in alike:
                was, now = (answer(rules, name, inputs) for rules in (old, new))
                assert was == now, (seed, name, inputs, texts)
    assert restated > len(SEEDS), "a diff that calls all a change would pass"
