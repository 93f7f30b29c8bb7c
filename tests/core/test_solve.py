"""`solve` gives exactly the values for which `evaluate` gives what was asked."""

import json
import pickle
import random
from decimal import Decimal
from fractions import Fraction

import pytest

import fwbrules
from fwbrules import InputError, Undetermined

QUOTE = "valid_sponsor_quote"
KNOWN = {"liquidity_class": 2, "reference_price": "21.50", "bid_size": 400, "ask_size": 400}
INPUTS = """
    x: {unit: EUR}
    y: {unit: EUR}
    n: {type: number, whole: true, above: -7.5, below: 12}
    t: {unit: minutes, whole: true, from: 0}
    p: {unit: "%", above: 0, up_to: 100}
"""
ON = "2024-06-03"


@pytest.fixture(scope="module")
def xetra():
    return fwbrules.in_force("xetra", on="2021-01-08")


@pytest.fixture
def rules(write_book):
    def rules(text, strict=False, **files):
        return fwbrules.load(write_book(text, INPUTS, **files)).on(ON, strict=strict)

    return rules


def rule(name, body):
    return f"{name}: {{title: T, cite: §1, {body}}}\n"


def test_the_widest_ask_and_the_conditions_that_set_its_ends(xetra):
    asks = xetra.solve(QUOTE, "ask", bid="21.20", **KNOWN)
    (only,) = asks
    assert (asks.lowest, asks.highest) == (Decimal("21.20"), Decimal("21.836"))
    assert (only.includes_lowest, only.includes_highest) == (False, True)
    assert (only.lowest_set_by, only.highest_set_by) == ("two_sided", "spread")
    assert asks.unit == only.unit == "EUR"
    assert str(asks) == "above 21.20 EUR up to 21.836 EUR"
    asked = ("21.20", 21.836, "21.5 EUR", Decimal("21.837"), -1)
    assert [ask in asks for ask in asked] == [False, True, True, False, False]
    assert pickle.loads(pickle.dumps(asks)).highest == asks.highest


def test_a_whole_input_has_whole_ends_and_holds_no_fraction(xetra):
    sizes = xetra.solve(QUOTE, "bid_size", bid="21.20", ask="21.60", **KNOWN)
    assert str(sizes) == "from 349 shares up to 800 shares"
    assert 400 in sizes and 400.5 not in sizes
    assert str(sizes.snap(100)) == "from 400 shares up to 800 shares"
    assert sizes.snap("2.5").lowest == 350 and "352.5" not in sizes.snap("2.5")


def test_a_bound_that_is_no_finite_decimal_is_a_fraction(xetra):
    bids = xetra.solve(QUOTE, "bid", ask="21.60", **KNOWN)
    assert bids.lowest == Fraction(2160, 103)
    assert xetra.evaluate(QUOTE, bid=bids.lowest, ask="21.60", **KNOWN)
    assert str(bids) == "from 2160/103 (about 20.970874) EUR to below 21.60 EUR"


def test_no_value_is_false(xetra):
    asks = xetra.solve(QUOTE, "ask", bid="21.20", **KNOWN | {"bid_size": 1})
    assert (bool(asks), asks.lowest, asks.highest) == (False, None, None)
    assert str(asks) == "no value: each fails bid_size and comparable_size"


def test_conditions_that_exclude_each_other_are_named(rules):
    book = rules(rule("r", "all_of: {low: {formula: x < y}, high: {formula: x > 2 * y}}"))
    found = book.solve("r", "x", y=3)
    assert (found.failures, str(found)) == (("high", "low"), "no value: each fails high or low")
    assert book.solve("r", "x", y=-3).failures == ()


def test_one_range_reads_a_float_as_its_writer_meant_it(xetra):
    (only,) = xetra.solve(QUOTE, "ask", bid="21.20", **KNOWN)
    assert [ask in only for ask in (21.2, 21.836, "21.5")] == [False, True, True]


@pytest.mark.parametrize(
    ("wanted", "text"),
    [
        ("3 %", "from 8.00 EUR"),
        ("300 bp", "from 8.00 EUR"),
        (10, "from 1.00 EUR to below 2.40 EUR"),
        ("0.24 EUR", "from 2.40 EUR to below 8.00 EUR"),
        ("3 EUR", "no value"),
        (True, "no value"),
    ],
)
def test_a_third_argument_is_the_value_wanted(xetra, wanted, text):
    assert str(xetra.solve("max_spread", "reference_price", wanted, liquidity_class=2)) == text


def test_an_input_with_several_units_is_solved_in_that_of_its_value(xetra):
    quote = KNOWN | {"bid": 20, "ask": "20.50"}
    assert str(xetra.solve(QUOTE, "max_spread", max_spread="1 %", **quote)) == "from 2.5 %"
    assert str(xetra.solve(QUOTE, "max_spread", max_spread="1 EUR", **quote)) == "from 0.50 EUR"
    with pytest.raises(InputError, match="several units"):
        xetra.solve(QUOTE, "max_spread", **quote)


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ((QUOTE, "reference_price"), r"formula min\(ceil\(min_quote_volume / reference_price\)"),
        ((QUOTE, "asc_size"), "did you mean"),
        ((QUOTE, "liquidity_class"), "only for a number"),
        (("max_spread", "reference_price"), "not a yes/no rule"),
        (("max_spread", "reference_price", "3 furlongs"), "unknown unit"),
        (("max_spread", "reference_price", [3]), "the value wanted must be a number"),
        ((QUOTE, "ask", 1), "gives true or false"),
    ],
)
def test_what_cannot_be_solved_is_refused(xetra, asked, message):
    with pytest.raises(InputError, match=message):
        xetra.solve(*asked, bid=21, ask=22, **KNOWN)


@pytest.mark.parametrize(
    "formula", ["n * n > 1", "1 / n > 1", "floor(n / 2) > 1", "multiple_of(n, 2)"]
)
def test_the_formula_that_is_not_linear_is_named(rules, formula):
    book = rules(rule("r", "formula: n > 0 and inner") + rule("inner", f"formula: '{formula}'"))
    with pytest.raises(InputError) as raised:
        book.solve("r", "n")
    assert f"the formula {formula} of inner" in str(raised.value)


def test_the_other_inputs_that_are_missing_are_named(xetra):
    with pytest.raises(InputError, match=r"input bid \(.*also missing: bid_size") as raised:
        xetra.solve(QUOTE, "ask", liquidity_class=2, reference_price=20)
    assert "ask (" not in str(raised.value)


def test_an_unknown_on_part_of_the_line_is_named(rules):
    book = rules(rule("r", "table: {rows: x, values: {above 5 EUR: unknown, otherwise: true}}"))
    found = book.solve("r", "x")
    assert str(found).startswith("up to 5 EUR; undetermined above 5 EUR: the sources")
    assert 6 not in found and [caveat.code for caveat in found.caveats] == ["undetermined"]


def test_an_unknown_on_the_whole_line_is_undetermined(xetra):
    with pytest.raises(Undetermined, match="do not give max_spread"):
        xetra.solve("sponsor_spread_limit", "reference_price", "3 %", product="etf")


def test_a_caveat_says_where_it_holds_and_strict_leaves_that_part_out(rules):
    text = rule("r", "cases: [{when: x > 5, value: true, basis: inferred}, {formula: x > 0}]")
    found = rules(text).solve("r", "x")
    ((caveat, (part,)),) = found.caveat_ranges.items()
    assert (str(found), caveat.code, str(part)) == ("above 0 EUR", "inferred", "above 5 EUR")
    assert str(rules(text, strict=True).solve("r", "x")).startswith("above 0 EUR up to 5 EUR; und")


def test_where_the_sides_of_an_undated_event_differ_is_undetermined(rules):
    later = "source: text\neffective: {event: go, not_before: 2024-02-01}\nrules:\n  "
    book = rules(rule("r", "formula: x <= y"), then=later + rule("r", "formula: x <= 2 * y"))
    found = book.solve("r", "x", y=3)
    assert str(found).startswith("up to 3 EUR; undetermined above 3 EUR up to 6 EUR: r changes")


def tick(price):
    assert price > 0
    return "0.05" if price >= 20 else "0.02" if price >= Decimal("10.03") else "0.01"


def test_snap_keeps_the_multiples_of_a_step(xetra):
    asks = xetra.solve(QUOTE, "ask", bid="21.20", **KNOWN).snap("0.02")
    assert str(asks) == "from 21.22 EUR up to 21.82 EUR"
    assert "21.24" in asks and "21.23" not in asks
    assert not asks.snap(1) and str(asks.snap("0.25")) == "exactly 21.50 EUR"
    for step in (0, -1, "1 %", None, lambda price: None):
        with pytest.raises(InputError, match="a step must be"):
            asks.snap(step)


def test_snap_follows_a_tick_table_across_its_bands(rules):
    book, rng = rules(rule("r", "formula: y < x < y + n / 200")), random.Random(1)
    for _ in range(300):
        y, n = rng.choice([0, 10, 20]) + Decimal(rng.randint(-12, 12)) / 200, rng.randint(1, 11)
        found = book.solve("r", "x", y=abs(y), n=n)
        cents = (Decimal(int(abs(y) * 100) + more) / 100 for more in range(8))
        on_tick = [c for c in cents if c in found and c % Decimal(tick(c)) == 0]
        snapped = found.snap(tick)
        assert [snapped.lowest, snapped.highest] == (on_tick[:1] + on_tick[-1:] or [None, None])


def assert_agrees(rules, rule, name, wanted, inputs, samples):
    """On and beside every bound, and at the samples."""
    whole = rules.inputs(rule)[name].whole
    try:
        found = rules.solve(rule, name, wanted, **inputs)
    except fwbrules.Error as error:
        assert "not linear" not in str(error)
        for sample in samples:
            with pytest.raises(fwbrules.Error):
                rules.evaluate(rule, **inputs | {name: sample})
        return 0
    parts = [*found, *(part for parts in found.caveat_ranges.values() for part in parts)]
    ends = {Fraction(e) for part in parts for e in (part.lowest, part.highest) if e is not None}
    beside = 1 if whole else Fraction(1, 10**30)
    for at in [*samples, *(end + side for end in ends for side in (-beside, 0, beside))]:
        try:
            result = rules.answer(rule, rules.parse(rule, inputs | {name: at}))
        except fwbrules.Error as error:
            assert at not in found
            assert any(at in p for p in found.undetermined) != isinstance(error, InputError)
        else:
            assert (at in found) == (result.value == wanted), (rule, name, at, inputs, found)
            there = {c for c, parts in found.caveat_ranges.items() if any(at in p for p in parts)}
            assert there == set(result.caveats)
    return len(ends)


def number(rng, name, rules, depth=2):
    a, b = (number(rng, name, rules, depth - 1) if depth else name for _ in range(2))
    figure = f"one * {rng.randint(-6, 9)}"
    leaves = [name, figure, *rules, *(f"{r}({name}={name} + {figure})" for r in rules)]
    if not depth:
        return rng.choice(leaves)
    nodes = [f"({a} + {b})", f"({a} - {b})", f"min({a}, {b})", f"max({a}, {b})", f"abs({a})"]
    nodes += [f"{a} * 3", f"{a} / -7", f"({a} if {truth(rng, name, rules, 0)} else {b})"]
    return rng.choice(nodes + leaves[:2])


def truth(rng, name, rules, depth=2):
    operator = rng.choice(["<", "<=", ">", ">=", "==", "!="])
    return f"{number(rng, name, rules, depth)} {operator} {number(rng, name, rules, depth)}"


def random_rules(rng, name):
    unit = {"x": "EUR", "n": "", "t": "minutes", "p": "'%'"}[name].strip("'")
    bands = f"above 8 {unit}: unknown, from 3 {unit}: 2 {unit}, otherwise: 5 {unit}"
    first, second = truth(rng, name, ["a"], 1), truth(rng, name, [], 1)
    cases = (
        f"{{when: '{first}', formula: a, basis: inferred}}, {{formula: '{number(rng, name, [])}'}}"
    )
    conditions = ", ".join(f"c{i}: {{formula: '{truth(rng, name, ['a', 'b'])}'}}" for i in range(2))
    return (
        rule("one", f"value: 1 {unit}" + rng.choice(["", "", ", basis: inferred"]))
        + rule("a", f"table: {{rows: {name}, values: {{{bands}}}}}")
        + rule("b", f"cases: [{cases}]" + rng.choice(["", f", requires: ['{second}']"]))
        + rule("r", f"all_of: {{{conditions}}}, unless: '{name} == one * 4'")
    )


@pytest.mark.parametrize("seed", range(60))
def test_random_books_agree_with_the_interpreter(rules, seed):
    rng = random.Random(seed)
    name = rng.choice("xxntp")
    later = "source: text\neffective: {event: go, not_before: 2024-02-01}\nrules:\n  "
    files = {"then": later + rule("a", f"formula: {name}")} if seed % 5 == 0 else {}
    book = rules(random_rules(rng, name), strict=seed % 7 == 0, **files)
    samples = [Fraction(n, 1 if name in "nt" else 3) for n in range(-15, 40)]
    for asked, wanted in (("r", True), ("r", False), ("a", 2)):
        assert_agrees(book, asked, name, wanted, {}, samples)


@pytest.mark.parametrize("day", ["2019-12-02", "2021-01-08"])
def test_random_quotes_agree_with_the_interpreter(day):
    rules, rng, bounds = fwbrules.in_force("xetra", on=day), random.Random(day), 0
    for _ in range(25):
        price = Decimal(rng.randint(50, 2500)) / 100
        size = int(20_000 / price)
        quote = {"liquidity_class": rng.randint(1, 4), "reference_price": price, "bid": price}
        quote |= {"ask": price * Decimal("1.01"), "bid_size": size, "ask_size": size + 9}
        quote |= {"stressed_market": rng.random() < 0.3}
        for name in ("bid", "ask", "bid_size", "ask_size"):
            bounds += assert_agrees(rules, QUOTE, name, True, quote, [quote[name]])
    assert bounds > 80


COMMAND = ("solve", "xetra", QUOTE, "ask", "--on", "2021-01-08", "bid=21.20")
FLAG = "liquidity_provision_flag=false"


def test_the_command_cites_what_sets_each_end(cli):
    code, out, _ = cli(*COMMAND, *(f"{name}={value}" for name, value in KNOWN.items()))
    assert code == 0 and out.startswith("ask: above 21.20 EUR up to 21.836 EUR\n")
    assert "spread sets the upper end  [" in out


def test_the_command_writes_json_and_exits_with_1_for_no_value(cli):
    known = [f"{name}={value}" for name, value in KNOWN.items()]
    (found,) = json.loads(cli(*COMMAND, *known, "--step", "0,02", "--format", "json").out)["ranges"]
    assert (found["lowest"], found["highest"], found["unit"]) == ("21.22", "21.82", "EUR")
    assert cli(*COMMAND, *known, "--step", "1")[:2] == (1, "ask: no value\n")
    assert "no value: each fails flag\n  flag  [" in cli(*COMMAND, *known, FLAG).out


def test_the_command_exits_with_3_where_no_value_is_known(cli):
    code, out, _ = cli(*COMMAND, "product=etf", "bid_size=400", "ask_size=400")
    assert code == 3 and "no known value" in out and "undetermined: ask above 21.20 EUR" in out


def test_a_rule_that_turns_too_often_is_refused(write_book):
    folds = [f"f{n}: {{title: T, cite: §1, formula: abs(2 * f{n - 1} - 1)}}" for n in range(1, 15)]
    rules = [
        "f0: {title: T, cite: §1, formula: x}",
        *folds,
        "r: {title: T, cite: §1, formula: f14 < 0.5}",
    ]
    book = write_book("\n".join(rules), "x: {type: number, from: 0, up_to: 1}")
    with pytest.raises(fwbrules.InputError, match="r turns over 1,000 times"):
        fwbrules.in_force(book, on=ON).solve("r", "x")
