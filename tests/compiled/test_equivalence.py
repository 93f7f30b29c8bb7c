"""Every compiled form answers as the interpreter does: values, failures, caveats and errors."""

import json
import random
from datetime import date, datetime, timedelta
from decimal import Decimal
from pathlib import Path
from types import SimpleNamespace

import polars as pl
import pytest

import fwbrules
from fwbrules.engine.empty_cells import answer_if_empty
from fwbrules.model.bodies import Band, Duty, Literal, LookupTable
from fwbrules.values.literals import describe, for_caller
from fwbrules.values.numbers import EXACT
from fwbrules.values.quantity import Quantity

EXAMPLE = Path(__file__).parents[2] / "examples/example-book"
ROWS = 40
NEAR = [Decimal(step) for step in ("0", "0", "0", "0.01", "-0.01", "0.000001", "-0.000001", "1")]
EXTRAS = ["unit", "caveats", "error_type"]


@pytest.fixture(autouse=True)
def compiling_early(monkeypatch):
    """Random rows seldom repeat a set of names a hundred times."""
    monkeypatch.setattr("fwbrules.engine.rules._CALLS_BEFORE_COMPILING", 2)


def figures(rules, rule):
    """Every quantity that the rule can read: its limits."""
    for name in (rule, *rules.dependencies(rule)):
        for part in rules[name].parts() if name in rules else ():
            if isinstance(part, Literal):
                yield part.value
            elif isinstance(part, LookupTable):
                yield from (cell for row in part.cells for cell in row)
                keys = (key for axis in part.axes for key in axis.keys)
                yield from (key.bound if isinstance(key, Band) else key for key in keys)


def number(rng, declared, limits, row):
    unit = rng.choice(declared.units)
    near = [for_caller(limit) for limit in limits if limit.unit is unit]
    near += [value for value in row.values() if isinstance(value, Decimal)]
    value = rng.choice([*near, Decimal(rng.randint(0, 9999)) / 100]) + rng.choice(NEAR)
    if declared.whole and rng.random() < 0.98:
        value = value.to_integral_value()
    return f"{value} {unit.symbol}" if len(declared.units) > 1 else value


def cell(rng, declared, limits, row):
    match declared.kind:
        case "number":
            return number(rng, declared, limits, row)
        case "choice":
            choice = rng.choice([*declared.choices, *declared.choices[:1] * 3])
            return int(choice.amount) if isinstance(choice, Quantity) else choice
        case "boolean":
            return rng.random() < 0.6
        case "date":
            return date(2020, 12, 20) + timedelta(days=rng.randint(0, 15))
        case "datetime":
            return datetime(2021, 1, 8, 13) + timedelta(minutes=30 * rng.randint(0, 6))
    return None


def random_rows(rng, rules, rule):
    inputs = rules.inputs(rule)
    limits = [figure for figure in figures(rules, rule) if isinstance(figure, Quantity)]
    for _ in range(ROWS):
        row = {}
        for name, declared in inputs.items():
            left_out = (
                0.8 if name in rules.book.rule_names else 0.3 if declared.takes_none else 0.02
            )
            row[name] = None if rng.random() < left_out else cell(rng, declared, limits, row)
        yield row


def column(rng, name, cells):
    if not any(isinstance(cell, Decimal) for cell in cells):
        return pl.Series(name, cells)
    dtype = rng.choice([pl.Float64, pl.String, pl.Decimal(38, 8)])
    return pl.Series(name, [None if cell is None else f"{cell:f}" for cell in cells]).cast(dtype)


def frame_of(rng, rows):
    columns = [column(rng, name, [row[name] for row in rows]) for name in rows[0]]
    return pl.DataFrame([pl.Series("row", range(len(rows))), *columns])


def caught(function, *arguments, **inputs):
    try:
        return function(*arguments, **inputs)
    except fwbrules.Error as error:
        return error


def interpreted(rules, rule, /, **inputs):
    """The reference: `evaluate` itself turns to a compiled form."""
    return rules.answer(rule, rules.parse(rule, inputs))


def to_the_letter(result):
    if isinstance(result, fwbrules.Error):
        return type(result), str(result)
    caveats = [(*caveat, caveat.rule) for caveat in result.caveats]
    names = [failure.name for failure in result.failures]
    return repr(result.value), result.text, names, caveats, json.dumps(result.to_dict())


def expected_row(result):
    if isinstance(result, fwbrules.Error):
        kind = next(k for k in type(result).__mro__ if k.__name__ in fwbrules.__all__)
        return None, None, [], str(result), set(), kind.__name__
    value = str(result.value) if isinstance(result.value, fwbrules.Period) else result.value
    failures = [failure.name for failure in result.failures]
    return value, result.unit, failures, None, set(map(str, result.caveats)), None


def bound_answer(rng, rules, rule, inputs, unbound):
    """Some inputs are bound and the others passed. A bad one may be refused at either step."""
    early = {name: value for name, value in inputs.items() if rng.random() < 0.5}
    if rng.random() < 0.75:
        early = {}
    late = {name: value for name, value in inputs.items() if name not in early}
    function = caught(rules.bind, rule, **early) if early else unbound
    got = function if isinstance(function, fwbrules.Error) else caught(function, **late)
    return got, caught(interpreted, rules, rule, **early, **late)


def as_a_row(rules, rule, inputs):
    """A table has no say in the rule that is asked, and an empty cell may fail a condition."""
    inputs = {name: value for name, value in inputs.items() if name != rule}
    empty = caught(answer_if_empty, rules, rule, inputs, rules.inputs(rule))
    if empty is None:
        return caught(interpreted, rules, rule, **inputs)
    if isinstance(empty, fwbrules.Error):
        return empty
    conditions = {each.name: each.grounds.citation for each in rules[rule].body.conditions}
    failures = [
        SimpleNamespace(name=name, actual=None, limit=None, unit=None, citation=conditions[name])
        for name in empty.failures
    ]
    return SimpleNamespace(value=False, unit=None, failures=failures, caveats=empty.caveats)


def as_text(figure):
    if isinstance(figure, Decimal):
        return f"{EXACT.normalize(figure or Decimal(0)):f}"
    return figure if figure is None else describe(figure)


def expected_failures(results):
    for row, result in enumerate(results):
        if isinstance(result, fwbrules.Error):
            yield row, None, None, None, None, None, set(), str(result)
            continue
        for it in result.failures:
            figures = as_text(it.actual), as_text(it.limit), it.unit
            yield row, it.name, *figures, str(it.citation), set(map(str, result.caveats)), None


def assert_failures_agree(rules, rule, frame, results):
    options = {"on": rules.on, "events": rules.events, "strict": rules.strict}
    found = [
        (row, name, as_text(actual), as_text(limit), *rest, set(caveats), error)
        for row, name, actual, limit, *rest, caveats, error in fwbrules.frames.failures(
            rules.book, rule, frame, **options
        ).rows()
    ]
    assert found == list(expected_failures(results)), rule


def assert_all_agree(rng, rules, rule, rows):
    declared = rules.inputs(rule)
    frame = frame_of(rng, rows)
    options = {"on": rules.on, "events": rules.events, "strict": rules.strict, "prefix": "> "}
    found = fwbrules.frames.evaluate(rules.book, rule, frame, extras=EXTRAS, **options)
    names = ["value", "unit", "failures", "error", "caveats", "error_type"]
    answers = zip(*(found[f"> {name}"].to_list() for name in names), strict=True)
    unbound, results = rules.bind(rule), []
    for row, answer in zip(frame.to_dicts(), answers, strict=True):
        inputs = {n: row[n] for n in declared if row.get(n) is not None or declared[n].nullable}
        single = caught(interpreted, rules, rule, **inputs)
        repeated = caught(rules.evaluate, rule, **inputs)
        assert to_the_letter(repeated) == to_the_letter(single), (rule, inputs)
        results.append(as_a_row(rules, rule, inputs))
        assert (*answer[:4], set(answer[4]), answer[5]) == expected_row(results[-1]), (rule, inputs)
        got, single = bound_answer(rng, rules, rule, inputs, unbound)
        if isinstance(single, fwbrules.Error):
            assert (type(got), str(got)) == (type(single), str(single)), (rule, inputs)
        elif isinstance(got, fwbrules.Quantity):  # the calls decide its unit
            assert (got, got.unit) == (single.exact, single.exact.unit), (rule, inputs)
        else:
            assert (type(got), got) == (type(single.value), single.value), (rule, inputs)
    if rules.book.is_all_of(rule):
        assert_failures_agree(rules, rule, frame, results)


def distinct_texts(book):
    """Each computing rule once for every state of the texts that it reads."""
    seen = set()
    for rules in book.every_version():
        for rule in rules:
            read = (rule, *rules.dependencies(rule))
            state = tuple(rules.version.texts.get(n) or rules.absent[n].kind for n in read)
            if state not in seen and not isinstance(rules[rule].body, Duty):
                seen.add(state)
                yield rules, rule


@pytest.mark.parametrize(
    "name", ["xetra", "fwb", "stuttgart", "mifid", EXAMPLE], ids=lambda n: Path(n).name
)
def test_every_rule_of_every_version_has_one_answer(name):
    rng = random.Random(6)
    for rules, rule in distinct_texts(fwbrules.load(name)):
        assert_all_agree(rng, rules, rule, list(random_rows(rng, rules, rule)))
        if rng.random() < 0.15:
            strict = rules.book.on(rules.on, events=rules.events, strict=True)
            assert_all_agree(rng, strict, rule, list(random_rows(rng, rules, rule)))


def test_in_xetra_only_errors_need_the_single_evaluator(asked):
    rng, book = random.Random(6), fwbrules.load("xetra")
    rules = book.on("2025-11-03")
    for rule in (rule for rule in rules if rules.inputs(rule).keys() - {rule}):
        frame = frame_of(rng, list(random_rows(rng, rules, rule)))
        asked.clear()
        found = fwbrules.frames.evaluate(book, rule, frame, on=rules.on)
        assert len(asked) <= found["error"].count() < ROWS, rule


def quote_on_the_limits(rng, rules):
    price = Decimal(rng.choice(["0.99", "1.00", "1.60", "2.40", "3.20", "7.99", "8.00", "21.50"]))
    row = {"liquidity_class": rng.randint(2, 3), "reference_price": price}
    stressed = rng.random() < 0.3
    limit = rules.evaluate("sponsor_spread_limit", stressed_market=stressed, **row)
    size = rules.evaluate("min_quote_size", **row).value + rng.choice([0, 0, 0, -1, 1])
    bid = price + Decimal(rng.randint(-500, 500)) / 1000
    spread = bid * limit.value / 100 if limit.unit == "%" else limit.value
    sizes = [size, rng.choice([size, 2 * size, 2 * size + 1])]
    rng.shuffle(sizes)
    quote = {"bid": bid, "ask": bid + spread + rng.choice(NEAR), "stressed_market": stressed}
    return row | quote | dict(zip(("bid_size", "ask_size"), sizes, strict=True))


@pytest.mark.parametrize("day", ["2019-11-08", "2021-01-08", "2025-11-03"])
def test_quotes_on_and_beside_their_limits_have_one_answer(day):
    rng, rules = random.Random(day), fwbrules.in_force("xetra", on=day)
    for _ in range(4):
        rows = [quote_on_the_limits(rng, rules) for _ in range(100)]
        assert_all_agree(rng, rules, "valid_sponsor_quote", rows)


INPUTS = """
a: {title: A, unit: EUR}
b: {title: B, unit: EUR, nullable: true}
n: {title: N, unit: shares, whole: true}
r: {title: R, unit: "%"}
t: {title: T, unit: minutes, default: 2}
limit: {title: Limit, unit: ["%", EUR]}
kind: {title: Kind, one_of: [x, y, z]}
flag: {title: Flag, type: boolean}
"""
PARTS = """
step: {title: Step, cite: s, value: 0.05 EUR}
rate: {title: Rate, cite: s, value: 250 bp}
third: {title: Third, cite: s, formula: step / 3}
other: {title: Other, cite: s, formula: a + step, basis: inferred, note: Another.}
banded:
  title: Banded
  cite: s
  table:
    rows: a
    columns: {kind: [x, y]}
    values: {above 20 EUR: [2 %, unknown], from 0.05 EUR: [1 EUR, none], otherwise: [3 %, 2 EUR]}
reading:
  title: Reading
  cite: s
  cases:
    - {when: flag, formula: a * 2, basis: inferred, note: A reading.}
    - {when: r > rate, value: unknown}
    - {formula: b}
"""
LEAVES = {
    "money": ["a", "a", "b", "step", "third", "reading", "other", "0", "reading(a=step)"],
    "ratio": ["r", "rate", "1", "2", "n", "t / t"],
    "truth": ["flag", "kind == 'x'", "kind in ['y', 'z']", "b is None", "banded == none"],
}
SHAPES = {
    "money": """{money} + {money} | {money} - {money} | -{money} | {money} * {ratio}
        | {money} / {ratio} | min({money}, {money}, {money}) | max({money}, {money}) | abs({money})
        | ceil({money}) | floor({money}) | amount(banded, {money}) | amount(limit, {money})
        | {money} if {truth} else {money} | reading(a={money}) | {ratio} if {truth} else {money}""",
    "ratio": "{money} / {money} | {ratio} * {ratio} | {ratio} - {ratio} | ceil({ratio}) | floor(t)",
    "truth": """{money} <= {money} | {money} == {money} | {ratio} > {ratio} | not {truth}
        | {money} < {money} <= {money} | {truth} and {truth} | {truth} or {truth}
        | multiple_of({money}, {money}) | {truth} != {truth} | {ratio} != {ratio}""",
}


def formula(rng, kind, depth):
    if depth == 0 or rng.random() < 0.15:
        return f"({rng.choice(LEAVES[kind])})"
    shape = rng.choice(SHAPES[kind].split("|")).strip()
    if "<= {" in shape and "} < {" in shape:
        depth = 1  # the middle of a chain may hold no comparison
    first, *rest = shape.split("{")
    holes = (hole.split("}") for hole in rest)
    return f"({first}{''.join(formula(rng, inner, depth - 1) + tail for inner, tail in holes)})"


@pytest.mark.parametrize("seed", range(3))
def test_random_formulas_have_one_answer(write_book, seed):
    rng, texts = random.Random(seed), {}
    for count in range(10):
        texts[f"f{count}"] = f'formula: "{formula(rng, rng.choice(list(SHAPES)), 3)}"'
        one, two, unless = (formula(rng, "truth", 2) for _ in range(3))
        texts[f"g{count}"] = f'all_of: {{one: "{one}", two: "{two}"}}, unless: "{unless}"'
        three = formula(rng, "truth", 2)
        either = f"{formula(rng, 'truth', 1)} if {formula(rng, 'truth', 1)} else {three}"
        texts[f"h{count}"] = f'all_of: {{one: "{either}", two: "{one} or {two}"}}'
    written = "".join(f"{name}: {{title: T, cite: s, {text}}}\n" for name, text in texts.items())
    rules = fwbrules.in_force(write_book(PARTS + written, INPUTS), on="2024-06-03")
    for rule in texts:
        assert_all_agree(rng, rules, rule, list(random_rows(rng, rules, rule)))
