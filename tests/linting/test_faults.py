"""Each fault alone: it is reported once, on its line, and sets off no other."""

import json
from itertools import pairwise
from pathlib import Path

import pytest

import fwbrules
from fwbrules.loading.files import shipped_books

INPUTS = {
    "tier": "{title: T, one_of: [1, 2, 3]}",
    "venue": "{title: V, one_of: [floor, screen]}",
    "price": "{title: P, unit: EUR}",
    "size": "{title: S, unit: shares}",
    "rate": "{title: R, unit: '%'}",
    "delay": "{title: D, unit: s}",
    "pause": "{title: P, unit: minutes}",
    "stop": "{title: F, unit: EUR, nullable: true}",
    "halted": "{title: H, type: boolean}",
    "day": "{title: D, type: date}",
}


def rule(name, body):
    return f"{name}: {{title: T, cite: §1, {body}}}\n"


@pytest.fixture
def faults(write_book):
    """Lints rules of one line each, the first on line 4, with the inputs that they mention."""

    def lint(*rules, unused=(), **files):
        text = "".join((*rules, *files.values()))
        declared = (f"{n}: {form}\n" for n, form in INPUTS.items() if n in text or n in unused)
        folder = write_book("".join(rules), "".join(declared), **files)
        found = fwbrules.lint(folder)
        return [str(fault).replace(f"{folder}/", "").replace(f"{folder}\\", "") for fault in found]

    return lint


def table(rows, values, more=""):
    return f"table: {{rows: {rows}, {more}values: {{{values}}}}}"


def later(*lines, day="2024-06-01"):
    return "\n".join(["source: text", f"effective: {day}", *lines])


FAULTS = {
    "schema": ("value: 1, stricter: tighter", "rules.a.stricter must be one of lower, higher"),
    "duplicate key": ("value: 1, value: 2", "duplicate key 'value'"),
    "unknown name": ("formula: price * sise", "a reads the unknown name 'sise'"),
    "unknown source": ("value: 1, source: texts", "unknown source 'texts'; did you mean 'text'?"),
    "cycle": ("formula: a + 1", "a depends on itself, in the cycle a -> a"),
    "disordered bands": (
        table("price", "from 1 EUR: 1, from 5 EUR: 2, otherwise: 3"),
        "the key 'from 5 EUR' of a is unreachable: 'from 1 EUR' comes first and covers it",
    ),
    "band after otherwise": (
        table("price", "otherwise: 3, from 5 EUR: 2"),
        "the key 'from 5 EUR' of a is unreachable: 'otherwise' comes first",
    ),
    "no otherwise": (table("price", "from 5 EUR: 2"), "the bands of a must end in 'otherwise'"),
    "no otherwise over choices": (table("tier", "from 2: 2"), "must end in 'otherwise'"),
    "missing row": (table("tier", "1: 5"), "the table of a misses tier 2, 3"),
    "missing column": (
        table("tier", "1: [1], 2: [2], 3: [3]", "columns: {venue: [floor]}, "),
        "the table of a misses venue screen",
    ),
    "missing truth": (table("halted", "true: 1"), "the table of a misses halted false"),
    "missing numbers": (table("size", "100: 1"), "misses other values of size; end it in"),
    "impossible key": (
        table("venue", "floor: 1, scren: 2"),
        "a has the key 'scren', which venue cannot take: it is one of floor, screen; did you mean",
    ),
    "short row": (
        table("tier", "1: [1, 2], 2: [1], 3: [1, 2]", "columns: {venue: [floor, screen]}, "),
        "the row '2' of a has 1 value",
    ),
    "sum": ("formula: price + size", "a mixes dimensions: 'price' is EUR and 'size' is shares"),
    "comparison": ("formula: price * size < delay", "'price * size' is EUR and 'delay' is s"),
    "ratio and count": ("formula: 'max(rate, size)'", "'rate' is % and 'size' is shares"),
    "bare number": ("formula: rate >= 90", "a mixes dimensions: '90' has no unit beside %"),
    "one beside minutes": ("formula: pause <= 1", "'1' has no unit beside minutes"),
    "list beside minutes": ("formula: 'pause in [1, 2]'", "list has no unit beside minutes"),
    "bare result": ("unit: minutes, formula: pause if halted else 5", "a figure it gives has none"),
    "no row for none": (
        table("stop", "from 5 EUR: 1, otherwise: 2"),
        "the table of a misses stop none",
    ),
    "unit of the rule": ("unit: shares, formula: price", "it gives EUR, but its unit is shares"),
    "unit of a band": (
        table("price", "from 5 s: 1, from 1 s: 2, otherwise: 3"),
        "a mixes dimensions: it has the key 'from 5 s', but price is EUR",
    ),
    "unit of a cell": (table("halted", "true: 5 EUR, false: 5 s"), "it gives EUR or s"),
    "period": ("formula: 'after(day, delay)'", "a needs a period, but 'delay' is s"),
    "condition": (
        "all_of: {big: size}",
        "a has a condition that is not true or false: 'size' is shares",
    ),
    "when": ("cases: [{when: venue, value: 1}, {value: 2}]", "false: 'venue' is a word"),
    "word": ("formula: venue == 'flor'", "a compares with 'flor', which venue cannot take"),
    "listed word": ("formula: \"venue in ['floor', 'pit']\"", "with 'pit', which venue cannot"),
    "word for a number": ("formula: tier == '1'", "a compares with '1', which tier cannot take"),
    "word for an amount": ("formula: price == 'high'", "with 'high', which price cannot take"),
    "word as a band": (table("price", "over 5 EUR: 1, otherwise: 2"), "a band starts with from"),
    "number": ("formula: tier == 4", "a compares with '4', which tier cannot take"),
    "impossible number": (table("tier", "1: 1, 2: 2, 4: 3"), "the key '4', which tier cannot"),
    "thousands": (
        "value: 10.000 EUR, examples: [{expect: 10000 EUR}]",
        "a has 10.000 EUR, and a point is never a thousands mark; write 10000 or 10.00",
    ),
    "thousands in a cell": (table("halted", "true: 1.429 shares, false: 0"), "write 1429 or"),
    "thousands in a band": (table("price", "from 7.500: 1, otherwise: 2"), "write 7500 or 7.50"),
    "cell without its unit": (
        table("halted", "true: 2 %, false: 3"),
        "a has 3 without a unit, but elsewhere 2 %; write its unit",
    ),
    "own unused input": (
        "value: 1, inputs: {spare: {title: S, type: boolean}}",
        "the input spare is unused: a never reads it",
    ),
    "example": (
        "value: 2 %, examples: [{expect: 3 %}]",
        "an example of a fails: it expects 3 %, but the rule gives 2 %",
    ),
    "example's failures": (
        "all_of: {open: not halted}, examples: [{given: {halted: true}, expect: false, "
        "failures: [shut]}]",
        "an example of a fails: it expects the failures [shut], not [open]",
    ),
    "example's inputs": ("formula: size, examples: [{expect: 1}]", "fails: a needs the input size"),
    "example of unknown": (
        "value: unknown, examples: [{expect: 1}]",
        "it expects 1, but the answer is undetermined",
    ),
}


@pytest.mark.parametrize(("body", "message"), FAULTS.values(), ids=FAULTS)
def test_a_fault_is_reported_once_on_its_line(faults, body, message):
    (found,) = faults(rule("a", body), rule("reader", "formula: a is None"))
    assert found.startswith("rules.yaml:4: ")
    assert message in found


SOUND = {
    "size from a volume": "unit: shares, formula: 'min(ceil(price * size / price), size)'",
    "ratio of prices": "formula: (price - price) / price <= rate",
    "zero and one": "formula: 0 < rate <= 1 and size > 100",
    "the whole": "formula: 1 + rate",
    "no minutes": "formula: 'max(pause, 0) > 0'",
    "row for none": table("stop", "none: 0, from 5 EUR: 1, otherwise: 2"),
    "percentage of a base": "formula: 'price <= amount(rate, price)'",
    "guarded table": f"cases: [{{when: tier == 3, value: 0}}, {{{table('tier', '1: 5, 2: 6')}}}]",
    "required table": f"requires: [tier < 3], {table('tier', '1: 5, 2: 6')}",
    "three decimals": "value: [0.100 EUR, 2.125 EUR, 2.500 %]",
    "words joined": "formula: venue + '+' == 'floor+'",
    "example in another unit": "value: 2 %, examples: [{expect: 200 bp}, {expect: 2}]",
    "example of unknown": "value: unknown, examples: [{expect: unknown}]",
}


@pytest.mark.parametrize("body", SOUND.values(), ids=SOUND)
def test_a_sound_rule_has_no_fault(faults, body):
    assert faults(rule("a", body)) == []


def test_a_limit_in_either_unit_needs_amount(faults):
    limit = rule("limit", table("halted", "true: 2 %, false: 0.10 EUR"))
    assert faults(limit, rule("ok", "formula: 'price <= amount(limit, price)'")) == []
    (found,) = faults(limit, rule("ok", "formula: price <= limit"))
    assert "'price' is EUR and 'limit' is % or EUR; amount(limit, base)" in found


def test_a_table_must_cover_what_a_rule_gives(faults):
    grade = rule("grade", table("tier", "1: A, 2: B, 3: C"))
    (found,) = faults(grade, rule("fee", table("grade", "A: 1, B: 2")))
    assert found.startswith("rules.yaml:5: the table of fee misses grade C")


CAP = table("tier", "1: 5 EUR, 2: 6 EUR, 3: none")
GRADE = "formula: \"'high' if halted else 'low'\""
# The text of `a`, that of its reader, and the one finding, if any.
READERS = {
    "word": (GRADE, "formula: a == 'hihg'", "never gives: it gives high or low; did you mean"),
    "listed word": (GRADE, "formula: \"a in ['low', 'mid']\"", "'mid', which a never gives"),
    "key": (GRADE, table("a", "hihg: 1, otherwise: 2"), "has the key 'hihg', which a never"),
    "right word": (GRADE, "formula: a == 'high'", None),
    "none compared": (CAP, "formula: price <= a", "b needs a value for a, which can be none"),
    "none added": (CAP, "formula: price + a", "b needs a value for a, which can be none"),
    "none in min": (CAP, "formula: 'min(price, a)'", "b needs a value for a, which can be none"),
    "none tested late": (CAP, "formula: price <= a or a is none", "which can be none"),
    "none and another test": (CAP, "formula: halted or price <= a", "which can be none"),
    "none in bands": (CAP, table("a", "from 6 EUR: 1, otherwise: 2"), "b misses a none"),
    "none tested": (CAP, "formula: a is none or price <= a", None),
    "none kept away": (CAP, "formula: tier == 3 or price <= a", None),
    "bare rule": ("value: 1", "formula: pause <= a", "'a' has no unit beside minutes"),
    "bare replacement": ("formula: pause * 2", "formula: a(pause=5)", "its figure has no unit"),
}


@pytest.mark.parametrize(("given", "reader", "message"), READERS.values(), ids=READERS)
def test_a_reader_is_held_against_what_a_rule_gives(faults, given, reader, message):
    found = faults(rule("a", given), rule("b", reader))
    assert [message in f and f.startswith("rules.yaml:5") for f in found] == (
        [True] if message else []
    )


@pytest.mark.parametrize("formula", ["a < b", "a == b", "max(a, b)"])
def test_months_and_weeks_have_no_order(faults, formula):
    first, reader = rule("a", "value: 1 month"), rule("c", f"formula: '{formula}'")
    (found,) = faults(first, rule("b", "value: 4 weeks"), reader)
    assert found.startswith("rules.yaml:6: c cannot compare 1 month with 4 weeks")
    assert faults(first, rule("b", "value: 1 year"), reader) == []


@pytest.mark.parametrize("source", [rule("tier", "value: 5"), rule("b", "formula: a(tier=5)")])
def test_a_table_must_cover_what_is_put_in_place_of_an_input(faults, source):
    (found,) = faults(rule("a", table("tier", "1: 1, 2: 2, 3: 3")), source)
    assert found.startswith("rules.yaml:4: the table of a misses tier 5")
    assert faults(rule("a", table("tier", "1: 1, 2: 2, 3: 3, 5: 4")), source) == []


def test_a_draft_with_a_fifth_liquidity_class(tmp_path):
    draft = tmp_path / "draft.yaml"
    text = "source: {title: D}\neffective: 2026-03-02\nrules:\n  "
    draft.write_text(text + rule("liquidity_class", "value: 5"), encoding="utf-8")
    found = "\n".join(map(str, fwbrules.lint("xetra", draft)))
    for name in ("max_spread", "min_quote_volume"):
        assert f"the table of {name} misses liquidity_class 5" in found


def test_a_second_repeal(faults):
    first, second = (later("repeals: {a: no. 1}", day=f"2024-0{n}-01") for n in (3, 9))
    assert faults(rule("a", "value: 1"), first=first, second=second) == [
        "second.yaml:3: a is already repealed (2024-03-01, at first.yaml:3)"
    ]
    anew = later("rules:", "  " + rule("a", "value: 2"))
    assert faults(rule("a", "value: 1"), first=first, anew=anew, second=second) == []


@pytest.mark.parametrize(("depth", "count"), [(1, 0), (10, 1)])
def test_a_chain_too_deep_to_evaluate(faults, depth, count):
    names = ["size", *(f"r{n}" for n in range(50))]
    chain = (rule(b, f"formula: {'(1 + ' * depth}{a}{')' * depth}") for a, b in pairwise(names))
    assert ["is nested more than 300 deep" in found for found in faults(*chain)] == [True] * count


def test_an_applied_rule_takes_its_own_dimension(faults):
    (found,) = faults(rule("a", "formula: price * 2"), rule("b", "formula: a(price=delay)"))
    assert found == "rules.yaml:5: b mixes dimensions: 'delay' is s and price is EUR"


def test_an_unused_input_of_the_book(faults):
    assert faults(rule("a", "value: 1"), unused=["halted"]) == [
        "book.yaml:7: the input halted is unused: no rule reads it"
    ]


def test_a_rule_that_reads_a_repealed_one(faults):
    notice = later("repeals: {a: no. 1}")
    assert faults(rule("a", "value: 1"), rule("b", "formula: a"), notice=notice) == [
        "rules.yaml:5: b reads a, which is repealed (2024-06-01, at notice.yaml:3); "
        "restate or repeal b with it"
    ]


def test_two_changes_to_a_rule_on_one_day(faults):
    twin = later("rules:", "  " + rule("a", "value: 2"), day="2024-01-01")
    (found,) = faults(rule("a", "value: 1"), twin=twin)
    assert found.startswith(
        "twin.yaml:4: two changes to a on one day (2024-01-01); the other is at rules.yaml:4"
    )


def test_a_fault_of_a_past_version_only(faults):
    notice = later("rules:", "  " + rule("a", "value: 1 EUR"))
    (found,) = faults(rule("a", "value: 1 s"), rule("b", "formula: a < price"), notice=notice)
    assert "b mixes dimensions: 'a' is s and 'price' is EUR" in found


def test_a_restated_figure_that_lost_its_unit(faults):
    notice = later("rules:", "  " + rule("a", "value: 40"))
    assert faults(rule("a", "value: 50 %"), notice=notice) == [
        "notice.yaml:4: a has 40 without a unit, but elsewhere 50 %; write its unit"
    ]
    assert faults(rule("a", "value: 1"), notice=notice.replace("40", "150 %")) == []


def test_an_example_runs_under_its_own_version(faults):
    double = rule("b", "formula: a * 2, examples: [{expect: 2}]")
    notice = later("rules:", "  " + rule("a", "value: 5, examples: [{expect: 5}]"))
    assert faults(rule("a", "value: 1"), double, notice=notice) == []


def test_one_input_declared_in_two_ways_is_one_fault(faults):
    own = "inputs: {{x: {{title: X, unit: {}}}}}, formula: {}"
    (found,) = faults(
        rule("a", own.format("EUR", "x")),
        rule("b", own.format("s", "x > 0 and a > 0")),
        rule("c", "formula: b"),
    )
    assert "reads the input x as declared both here and, differently" in found


@pytest.mark.parametrize(
    "broken",
    ["value: 1 furlong", "value: 1, colour: red", "formula: price + size", "formula: b"],
)
def test_a_faulty_rule_is_not_held_against_its_readers(faults, broken):
    reader = rule("b", "formula: a < delay, examples: [{given: {delay: 1}, expect: true}]")
    assert len(faults(rule("a", broken), reader)) == 1


def test_a_misspelt_name_does_not_make_its_input_unused(faults):
    (found,) = faults(rule("a", "formula: haltd"), unused=["halted"])
    assert "unknown name 'haltd'; did you mean 'halted'?" in found


def test_a_file_that_is_not_yaml_is_one_fault(faults):
    broken = later("rules:", "  limit:", "    formula: price", "    title: a: b", day="2024-01-01")
    (found,) = faults(rule("b", "formula: limit, examples: [{expect: 1}]"), broken=broken)
    assert found.startswith("broken.yaml:6: is not valid YAML")


def test_all_faults_are_found_at_once(faults):
    rules = (rule(f"r{n}", body) for n, (body, _) in enumerate(FAULTS.values()))
    lines = {int(found.split(":")[1]) for found in faults(*rules)}
    assert lines == set(range(4, 4 + len(FAULTS)))


def test_a_draft_that_breaks_a_rule_of_the_book_is_named(example_book, tmp_path):
    draft = tmp_path / "draft.yaml"
    draft.write_text(
        "source: {title: D}\neffective: 2023-01-02\nrules:\n  " + rule("size_cap", "value: 9 s"),
        encoding="utf-8",
    )
    (found,) = fwbrules.lint(example_book, [draft])
    assert Path(found.file).name == "2023-handbook.yaml"
    assert found.message.endswith(f"'size_cap' is s; see size_cap at {draft}:4")


@pytest.mark.parametrize(
    ("name", "more", "count"),
    [("size_cpa", "", 1), ("size_cp", "", 1), ("size_cp", ", new: true", 0), ("desk_cap", "", 0)],
)
def test_a_draft_whose_id_is_one_slip_from_a_rule(example_book, tmp_path, name, more, count):
    draft = tmp_path / "draft.yaml"
    text = "source: {title: D}\neffective: 2024-06-03\nrules:\n  " + rule(name, f"value: 9{more}")
    draft.write_text(text, encoding="utf-8")
    found = fwbrules.lint(example_book, draft)
    assert ["did you mean 'size_cap'?" in fault.message for fault in found] == [True] * count


def test_a_draft_does_not_fail_the_examples_of_the_book(example_book, tmp_path):
    draft = tmp_path / "draft.yaml"
    draft.write_text(
        "source: {title: D}\neffective: unknown\nrules:\n  " + rule("size_cap", "value: 9 shares"),
        encoding="utf-8",
    )
    assert fwbrules.lint(example_book, draft) == []


@pytest.mark.parametrize("name", shipped_books())
def test_the_shipped_books_have_no_fault(name):
    assert [str(fault) for fault in fwbrules.lint(name)] == []


def test_the_command_prints_file_line_and_message(cli, write_book):
    folder = write_book(rule("a", "formula: b"))
    run = cli("lint", folder)
    assert (run.code, run.err) == (1, "1 fault\n")
    assert run.out == f"{folder / 'rules.yaml'}:4: a reads the unknown name 'b'\n"
    assert json.loads(cli("lint", folder, "--format", "json").out)["findings"][0]["line"] == 4


def test_a_sound_book_exits_with_0(cli, example_book):
    assert cli("lint", example_book) == (0, "", "no faults\n")


def test_a_draft_in_place_of_the_book_is_told_how(cli, example_book):
    draft = example_book / "2024-notice-7.yaml"
    run = cli("lint", draft)
    assert run.code == 2
    assert f"fwbrules lint BOOK --with {draft}" in run.err


def test_a_missing_draft_is_bad_usage_and_no_finding(cli, example_book):
    assert cli("lint", example_book, "--with", "absent.yaml").code == 2
