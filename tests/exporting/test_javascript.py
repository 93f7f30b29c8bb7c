"""The JavaScript export answers as Python does, to the letter."""

import json
import random
from datetime import date, timedelta
from pathlib import Path

import pytest

import fwbrules
from fwbrules.exporting import javascript
from fwbrules.values.functions import FUNCTIONS
from fwbrules.values.literals import for_json

ROOT = Path(__file__).parents[2]
BOOKS = ["xetra", "fwb", "stuttgart", "mifid"]
FILES = [*ROOT.glob("tests/cases/*.json"), *ROOT.parent.glob("shared/cases/*.json")]
CASES = [case for file in sorted(FILES) for case in json.loads(file.read_text(encoding="utf-8"))]


@pytest.mark.parametrize("name", BOOKS)
def test_every_worked_case(agreeing, name):
    keys = ("rule", "on", "inputs", "events", "strict")
    asked = [{key: c[key] for key in keys if key in c} for c in CASES if c["book"] == name]
    assert any(isinstance(answer, dict) for answer in agreeing(fwbrules.load(name), asked))


NUMBERS = [
    "0",
    "1",
    "2",
    "0.05",
    "20",
    "20.01",
    "21.50",
    "100",
    "-3.5",
    "349",
    "1e3",
    "0.000001",
    7,
]
ODD = ["", "none", None, "1,5", "2 EUR", "250 bp", "90 s", "1.5 h", "3 furlongs", "TRUE", "1e101"]
ODD += ["2.0", True, [], "2021-02-30", "2021-03-28T24:00", "2021-01-08T13:00:00.0000001", " 2 "]
CLOCKS = ["T13:00", " 13:59:59.999", "T14:00:00", "T23:30:00Z", "T00:30+02:00", "T12:00:00-0530"]


def given(rng, declared):
    day = date(2020, 12, 20) + timedelta(rng.choice([rng.randint(0, 15), rng.randint(-3300, 3300)]))
    symbol = rng.choice(declared.units).symbol
    unit = f" {symbol}" if len(declared.units) > 1 else ""
    usual = {
        "number": f"{rng.choice(NUMBERS)}{unit}",
        "choice": for_json(rng.choice(declared.choices or [None])),
        "boolean": rng.random() < 0.6,
        "date": f"{day}{rng.choice(CLOCKS)}" if rng.random() < 0.2 else str(day),
        "datetime": f"{day}{rng.choice(CLOCKS)}",
    }
    return rng.choice(ODD) if rng.random() < 0.03 else usual.get(declared.kind, [])


def questions(rng, book, count):
    """Around the days on which anything changes, with events before, between and after them."""
    edges = {*book.days(), *(day for gap in book.gaps for day in gap[:2]), book.verified_through}
    days = sorted(
        str(day + timedelta(n)) for day in edges - {None, date.min, date.max} for n in (-1, 0, 1)
    )
    days = days or ["2024-06-03"]
    versions = list(book.every_version())
    for rule in sorted(book.rule_names) * count:
        declared = {n: each for rules in versions for n, each in rules.inputs(rule).items()}
        share = rng.choice([0.5, 1, 1, 1])
        names = [n for n in declared if rng.random() < (0.15 if n in book.rule_names else share)]
        yield {
            "rule": rule,
            "on": rng.choice(days + days[-2:] * 3),
            "inputs": {name: given(rng, declared[name]) for name in names},
            "events": {event: rng.choice(days) for event in book.events if rng.random() < 0.4},
            "strict": rng.random() < 0.15,
            "accept": rng.sample(["gap", "inferred", "beyond_verified"], rng.randint(0, 3)),
        }


@pytest.mark.parametrize("name", BOOKS)
def test_random_questions_to_a_shipped_book(agreeing, name):
    book = fwbrules.load(name)
    agreeing(book, list(questions(random.Random(name), book, 15)))


INPUTS = """
a: {title: A, unit: EUR}
b: {title: B, unit: EUR, nullable: true}
n: {title: N, unit: shares, whole: true}
r: {title: R, unit: "%"}
t: {title: T, unit: minutes, default: 2}
limit: {title: Limit, unit: ["%", EUR], from: 0}
other: {title: Other, unit: EUR}
kind: {title: Kind, one_of: [x, y, z]}
constructor: {title: Flag, type: boolean}
day: {title: Day, type: date}
at: {title: At, type: datetime}
"""
PARTS = """
step: {title: Step, cite: s, value: 0.05 EUR}
rate: {title: Rate, cite: s, value: 250 bp}
other: {title: Other, cite: s, formula: a + step / 3, basis: inferred, note: Another.}
dated: {title: Dated, cite: s, dated_by: day, verdict: breach, formula: a > step}
fact: {title: Fact, cite: s, verdict: none, formula: dated or constructor}
noon: {title: Noon, cite: s, value: "14:00"}
span: {title: S, cite: s, table: {rows: kind, values: {x: 2 months, y: 3 exchange days, z: 1 week}}}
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
  requires: [a != 100]
  cases:
    - {when: constructor, formula: a * 2, basis: inferred, note: A reading.}
    - {when: r > rate, value: unknown}
    - {formula: b}
"""
LEAVES = {
    "money": "a | a | b | step | reading | other | 0 | reading(a=step)",
    "ratio": "r | rate | 1 | 2.50 | n | t / t",
    "truth": "constructor | kind + 'x' == 'xx' | kind not in ['y'] | b is None | b is not None",
    "day": "day | date_of(at)",
}
SHAPES = {
    "money": """{money} + {money} | {money} - {money} | -{money} | {money} * {ratio} | abs({money})
        | {money} / {ratio} | min({money}, {money}, {money}) | max({money}, {money}) | ceil({money})
        | floor({money}) | amount(banded, {money}) | amount(limit, {money}) | reading(a={money})
        | {money} if {truth} else {money} | {ratio} if {truth} else {money} | a * t / {money}""",
    "ratio": "{money} / {money} | {ratio} * {ratio} | {ratio} - {ratio} | ceil({ratio}) | floor(t)",
    "truth": """{money} <= {money} | {money} == {money} | {ratio} > {ratio} | not {truth}
        | {truth} and {truth} | {truth} or {truth} | multiple_of({money}, {money}) | {day} < {day}
        | {ratio} != {ratio} | is_exchange_day({day}) | time_of(at) >= noon | n in [1, 2]""",
    "day": """next_day({day}) | next_month({day}) | next_year({day}) | after({day}, span)
        | before({day}, span) | last_day_of({day}, span) | next_exchange_day({day})
        | day_in_year('first Monday of April', {day}) | day_in_year('last day of February', {day})
        | max({day}, {day})""",
}


def formula(rng, kind, depth):
    shapes = LEAVES if depth == 0 or rng.random() < 0.15 else SHAPES
    first, *rest = rng.choice(shapes[kind].split("|")).strip().split("{")
    holes = (hole.split("}") for hole in rest)
    return f"({first}{''.join(formula(rng, inner, depth - 1) + tail for inner, tail in holes)})"


def random_rules(rng, count):
    for n in rng.sample(range(12), count):
        one, two, unless = (formula(rng, "truth", 2) for _ in range(3))
        body = formula(rng, rng.choice(list(SHAPES)), 3)
        yield f'f{n}: {{title: T, cite: s, formula: "{body}"}}'
        yield f'g{n}: {{title: T, cite: s, all_of: {{x: "{one}", y: "{two}"}}, unless: "{unless}"}}'


def random_change(rng, effective, more=""):
    rules = [
        *random_rules(rng, 2),
        f"step: {{title: S, cite: t, value: 0.{rng.randint(1, 2)} EUR}}",
    ]
    return f"source: text\neffective: {effective}\n{more}rules: {{{', '.join(rules)}}}\n"


@pytest.mark.parametrize("seed", range(4))
def test_a_random_book_with_events_a_correction_a_gap_and_a_draft(agreeing, write_book, seed):
    rng = random.Random(seed)
    folder = write_book(
        PARTS + "\n".join(random_rules(rng, 12)),
        INPUTS,
        granted=random_change(rng, "{event: granted, not_before: 2024-03-01}"),
        later=random_change(rng, "2024-05-01"),
        mended=random_change(rng, "2024-05-01", "announced: 2024-06-01\ncorrects: text\n"),
        signed=random_change(rng, "{event: signed, not_before: 2024-07-01}"),
        vague=random_change(rng, "{by: 2024-09-01}"),
        repeal="source: text\neffective: 2031-06-01\nrepeals: {other: s}\n",
    )
    with (folder / "book.yaml").open("a") as settings:
        settings.write("events: {granted: A grant., signed: A signature.}\n")
        settings.write("gaps: [{from: 2024-02-01, to: 2024-04-01, note: Lost., rules: [step]}]\n")
    draft = folder.parent / "draft.yaml"
    draft.write_text(random_change(rng, "2024-08-01"))
    checked, adopted, undated = (draft.with_stem(name) for name in ("checked", "own", "undated"))
    notice = "source: {title: Notice}"
    later = random_change(rng, "2024-04-15", "verified_through: 2031-12-31\n")
    checked.write_text(later.replace("source: text", notice))
    adopted.write_text(random_change(rng, "2024-05-01", "adopted: true\n"))
    undated.write_text(f"{notice}\neffective: unknown\nrules: {{{next(random_rules(rng, 1))}}}\n")
    book = fwbrules.load(folder, [draft, checked, adopted, undated][: seed + 1])
    answers = agreeing(book, list(questions(rng, book, 25)))
    assert sum(isinstance(answer, dict) for answer in answers) > len(answers) / 5


def test_the_random_books_use_every_function():
    shapes = " ".join([*SHAPES.values(), *LEAVES.values()])
    assert [name for name in FUNCTIONS if f"{name}(" not in shapes] == []


def test_the_text_of_a_book_stays_data(agreeing, write_book):
    words = "</script><!-- `${process.exit(1)}` \" ' \\ \u2028 */ \U0001f4b6"
    rule = {"title": words, "cite": words, "value": words, "basis": "inferred", "note": words}
    book = fwbrules.load(write_book(f"constructor: {json.dumps(rule, ensure_ascii=False)}"))
    asked = [("constructor", {}), ("toString", {}), ("constructor", {"__proto__": 1})]
    found = agreeing(book, [{"rule": r, "on": "2024-06-03", "inputs": i} for r, i in asked])
    assert found[0]["value"].startswith("</script>")
    assert found[1:] == ["InputError", "InputError"]
    assert "</script" not in javascript(book)


def test_a_classic_script_tells_a_form_what_to_ask_and_which_cell_it_read(node):
    script = """
    import vm from "node:vm";
    import { readFileSync } from "node:fs";
    const page = vm.createContext({});
    vm.runInContext(JSON.parse(readFileSync(0, "utf8")), page);
    const { evaluate, missing, declarations } = page.rules, day = "2021-01-08";
    const thrown = (work) => { try { work(); } catch (error) { return { ...error }; } };
    console.log(JSON.stringify([
      Object.keys(page),
      missing("max_spread", day, { liquidity_class: 2 }),
      declarations("max_spread", day).reference_price.units,
      evaluate("max_spread", day, { liquidity_class: 2, reference_price: "21.50" }).cells,
      thrown(() => evaluate("max_spread", day, { reference_price: "-1" })),
      thrown(() => evaluate("max_spread", day, {}, { known_on: day })),
    ]));
    """
    book = fwbrules.load("xetra")
    names, missing, units, (cell,), refused, option = node(book, script, javascript(book, "rules"))
    assert (names, missing, units) == (["rules"], ["reference_price"], ["EUR"])
    parts = book.on("2021-01-08")[cell["rule"]].parts()
    table = [part for part in parts if hasattr(part, "cells")][cell["table"]]
    assert str(table.cells[cell["row"]][cell["column"]]).replace(".0", "") == "3 %"
    said = [{"name": "reference_price"}, " ", "must be above 0 EUR (got -1)"]
    assert refused == {"name": "InputError", "input": "reference_price", "parts": said}
    assert (option["name"], "input" in option) == ("InputError", False)


def test_the_guides_script_prints_what_it_shows(node):
    guide = (ROOT / "docs/guides/exporting.md").read_text(encoding="utf-8")
    script = guide.partition("```js\n")[2].partition("```")[0].replace("xetra.mjs", "book.mjs")
    script = script.replace("console.log", "note") + "console.log(JSON.stringify(printed));"
    noting = "const printed = [], note = (...words) => printed.push(`// ${words.join(' ')}`);\n"
    shown = [line for line in script.splitlines() if line.startswith("//")]
    assert node(fwbrules.load("xetra"), noting + script) == shown


def test_zero_has_no_sign(agreeing, write_book):
    book = fwbrules.load(write_book("p: {title: P, cite: s, formula: a * n}", INPUTS))
    (answer,) = agreeing(
        book, [{"rule": "p", "on": "2024-06-03", "inputs": {"a": "-1.50", "n": 0}}]
    )
    assert answer["text"] == "0.00 EUR"


@pytest.mark.parametrize(
    "arguments",
    [
        "new Map([['product', 'etf']])",
        "null",
        "{}, null",
        "{}, {events: new Map()}",
        "{product: [1n]}",
    ],
)
def test_what_is_no_plain_object_is_refused_and_never_read_as_empty(node, arguments):
    script = f"""import {{ evaluate }} from "./book.mjs";
    try {{ evaluate("min_continuous_rate", "2021-01-08", {arguments}); }}
    catch (error) {{ console.log(JSON.stringify(error.name)); }}"""
    assert node(fwbrules.load("xetra"), script) == "InputError"


@pytest.mark.parametrize(
    ("zone", "day", "expected"),
    [
        ("Asia/Tokyo", "new Date(2020, 1, 4)", 'give the day as text, such as "2020-02-04"'),
        ("Asia/Tokyo", 'new Date("2020-02-04")', "3 %"),
        ("Asia/Tokyo", "new Date(2020, 1, 4, 7, 59)", "4 %"),
        ("Europe/Berlin", "new Date(2020, 1, 4)", "3 %"),
        ("America/New_York", "new Date(2020, 1, 4)", "3 %"),
    ],
)
def test_a_midnight_that_is_another_day_for_the_book_is_refused(
    node, monkeypatch, zone, day, expected
):
    monkeypatch.setenv("TZ", zone)
    script = f"""import {{ evaluate }} from "./book.mjs";
        let said;
        try {{
          said = evaluate("max_spread", {day}, {{ liquidity_class: 2, reference_price: 20 }}).text;
        }} catch (error) {{
          said = error.message;
        }}
        console.log(JSON.stringify(said));"""
    assert expected in node(fwbrules.load("xetra"), script)


def test_a_duration_moves_a_time_of_day_as_in_python(agreeing, write_book):
    rules = """
        opens: {title: Opens, cite: §1, value: 08:00}
        starts: {title: Starts, cite: §1, formula: grace + opens + grace}
        calls: {title: Calls, cite: §1, formula: opens - grace}
    """
    book = fwbrules.load(write_book(rules, "grace: {title: Grace, unit: s}"))
    questions = [
        {"rule": rule, "on": "2024-01-02", "inputs": {"grace": grace}}
        for grace in ("5 minutes", "1.5", "-1 ms", "8 hours", "9 hours", "0.0000001")
        for rule in ("starts", "calls")
    ]
    answers = agreeing(book, questions)
    assert [answer["text"] for answer in answers[:3]] == ["08:10", "07:55", "08:00:03"]
    assert answers[-4:] == ["InputError"] * 4


def test_a_draft_and_a_breach_show_in_the_modules_answer(agreeing):
    drafted = fwbrules.load("xetra", [ROOT / "examples/draft-circular.yaml"])
    quote = {"liquidity_class": 2, "reference_price": "21.50", "bid": "21.20", "ask": "21.80"}
    quote |= {"bid_size": 400, "ask_size": 400}
    question = {"rule": "valid_sponsor_quote", "on": "2026-03-02", "inputs": quote}
    (answer,) = agreeing(drafted, [question])
    assert "draft" in [caveat["code"] for caveat in answer["caveats"]]
    assert "under the draft" in answer["failures"][0]["citation"]

    book = fwbrules.load("mifid")
    (example, *_) = [
        each.given for each in book.on("2021-01-08")["order_to_trade_exceeded"].examples
    ]
    question = {"rule": "order_to_trade_exceeded", "on": "2021-01-08", "inputs": dict(example)}
    (answer,) = agreeing(book, [question])
    assert answer["passed"] is (not answer["value"])


def test_a_date_under_another_text_names_the_day_to_ask_for(node):
    script = """import { evaluate } from "./book.mjs";
        const inputs = { ground: "takeover_2a", published: "2015-11-20" };
        try {
          evaluate("delisting_effective_date", "2015-11-26", inputs);
        } catch ({ input, askOn }) {
          console.log(JSON.stringify([input, askOn]));
        }"""
    assert node(fwbrules.load("fwb"), script) == ["published", "2015-11-20"]
