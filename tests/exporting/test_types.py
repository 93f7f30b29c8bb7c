"""`export --to python` and `--to dts`: types that take what the rules take, and nothing else."""

import json
import os
import re
import runpy
import shutil
import subprocess
import sys
from decimal import Decimal
from pathlib import Path
from typing import Any, Literal, get_args, get_origin, get_type_hints

import pytest

import fwbrules

ROOT = Path(__file__).parents[2]
BOOKS = ("xetra", "mifid", "fwb", "stuttgart")
NASTY = 'Ends """ here */ \\ $book @deprecated \u2028 \n raise SystemExit #\\'
AWKWARD = f"""
    date: {{title: {json.dumps(NASTY)}, cite: {json.dumps(NASTY)}, value: 1 EUR}}
    date_: {{title: Twin, cite: §2, value: 2 EUR}}
    bool: {{title: Truth, cite: §3, value: true}}
    pick:
      title: Pick
      cite: §4
      inputs: {{self: {{title: {json.dumps(NASTY)}, one_of: [plain, "it's \\"so\\""]}}}}
      formula: self == 'plain'
"""
RIGHT_PYTHON = """
from decimal import Decimal
from typing import assert_type
import fwbrules
import xetra_rules

rules = xetra_rules.on("2021-01-08", strict=True)
assert_type(rules.quote_size_cap(liquidity_class=2).value, Decimal)
assert_type(rules.valid_sponsor_quote(bid="21.20", ask=Decimal("21.60")).value, bool)
print(rules.quote_size_cap(liquidity_class=2).citation)
rules.quote_size_cap(liquidity_class=rules.liquidity_class().value)
def within(limit: fwbrules.Quantity) -> bool:
    return rules.valid_sponsor_quote(max_spread=limit).value
"""
WRONG_PYTHON = [
    "rules.valid_sponsr_quote()",
    "rules.valid_sponsor_quote(bidd='1')",
    "rules.valid_sponsor_quote(bid=object())",
    "rules.quote_size_cap(liquidity_class=5)",
    "rules.quote_size_cap(liquidity_class=2).value.upper()",
]
RIGHT_TYPESCRIPT = """
import { evaluate, missing } from "./xetra.mjs";
const share = { liquidity_class: 2, reference_price: "21.50" } as const;
const size: string = evaluate("min_quote_size", "2021-01-08", share).value;
const valid: boolean = evaluate("valid_sponsor_quote", new Date(), {}, { accept: ["gap"] }).value;
const needed: string[] = missing("valid_sponsor_quote", "2021-01-08", share);
"""
WRONG_TYPESCRIPT = [
    'evaluate("valid_sponsr_quote", "2021-01-08");',
    'evaluate("valid_sponsor_quote", "2021-01-08", { bidd: "1" });',
    'evaluate("valid_sponsor_quote", "2021-01-08", { bid: {} });',
    'evaluate("quote_size_cap", "2021-01-08", { liquidity_class: 5 });',
    'evaluate("quote_size_cap", "2021-01-08", {}, { accept: ["nonsense"] });',
    'const wrong: number = evaluate("quote_size_cap", "2021-01-08").value;',
]


@pytest.fixture
def typed(cli, tmp_path):
    """Exports a book as a Python module, and gives what that defines."""

    def export(book, *words, name="rules"):
        path = tmp_path / f"{name}.py"
        assert cli("export", book, "--to", "python", "-o", path, *words).code == 0
        return runpy.run_path(str(path))

    return export


def refused_lines(command, folder):
    env = os.environ | {"MYPYPATH": str(ROOT)}
    done = subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True)
    found = re.findall(r"^(\w+)[.a-z]+[:(](\d+)\S*:? error", done.stdout, re.MULTILINE)
    return {(name, int(line)) for name, line in found}


def wrong_lines(right, wrong):
    return {("use", right.count("\n") + number) for number in range(1, len(wrong) + 1)}


def test_mypy_takes_right_calls_and_refuses_each_wrong_one(typed, write_book, tmp_path):
    for book in BOOKS:
        typed(book, name=f"{book}_rules")
    typed(write_book(AWKWARD), name="awkward")
    (tmp_path / "use.py").write_text(RIGHT_PYTHON + "\n".join(WRONG_PYTHON))
    mypy = [sys.executable, "-m", "mypy", "--strict", "--follow-imports=silent"]
    mypy += [path.name for path in tmp_path.glob("*.py")]
    assert refused_lines(mypy, tmp_path) == wrong_lines(RIGHT_PYTHON, WRONG_PYTHON)


def test_tsc_takes_right_calls_and_refuses_each_wrong_one(cli, write_book, tmp_path):
    if not shutil.which("tsc"):
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("no tsc on PATH")
    for name, book in {**{name: name for name in BOOKS}, "awkward": write_book(AWKWARD)}.items():
        assert cli("export", book, "--to", "dts", "-o", tmp_path / f"{name}.d.mts").code == 0
    (tmp_path / "use.mts").write_text(RIGHT_TYPESCRIPT + "\n".join(WRONG_TYPESCRIPT))
    tsc = ["tsc", "--strict", "--noEmit", "--module", "nodenext", "--target", "es2022"]
    tsc += [path.name for path in tmp_path.glob("*.mts")]
    assert refused_lines(tsc, tmp_path) == wrong_lines(RIGHT_TYPESCRIPT, WRONG_TYPESCRIPT)


def test_a_method_answers_from_the_book_and_has_its_title_and_citation(typed):
    on = typed("xetra")["on"]
    assert on("2021-01-08").max_spread(liquidity_class=2, reference_price="21.50").text == "3 %"
    assert on("2020-02-03").max_spread(liquidity_class=2, reference_price="21.50").text == "4 %"
    assert re.match(r"Maximum spread\s+Designated.*§4.2", on("2021-01-08").max_spread.__doc__)
    with pytest.raises(fwbrules.Undetermined, match="beyond_verified"):
        on("2099-01-08", strict=True).quote_size_cap(liquidity_class=2)


def fits(value, annotation):
    if get_origin(annotation) is Literal:
        return value in get_args(annotation)
    if "Union" in str(get_origin(annotation)):
        return any(fits(value, each) for each in get_args(annotation))
    return annotation is Any or isinstance(value, get_origin(annotation) or annotation)


@pytest.mark.parametrize("book", BOOKS)
def test_the_value_of_each_worked_case_has_the_declared_type(typed, book):
    module, checked = typed(book), 0
    for case in json.loads((ROOT / f"tests/cases/{book}.json").read_text(encoding="utf-8")):
        try:
            rules = fwbrules.in_force(book, on=case["on"], events=case.get("events"))
            value = rules.evaluate(case["rule"], **case.get("inputs", {})).value
        except fwbrules.Error:
            continue
        gives = get_type_hints(getattr(module["Rules"], case["rule"]), module)["return"]
        assert fits(value, *get_args(gives)), case["id"]
        checked += 1
    assert checked > 20


def test_a_books_text_stays_data_and_a_taken_name_gets_an_underscore(typed, write_book):
    rules = typed(write_book(AWKWARD))["on"]("2024-01-02")
    assert (rules.date__().value, rules.date_().value, rules.bool_().value) == (1, 2, True)
    assert rules.pick(self_='it\'s "so"').value is False
    assert "raise SystemExit" in rules.date__.__doc__


def test_the_module_moves_with_its_book_and_follows_an_edit(typed, example_book, tmp_path):
    draft = tmp_path / "draft.yaml"
    text = "source: {title: Notice}\neffective: 2025-03-01\nrules:\n"
    draft.write_text(text + "  max_spread: {title: Spread, cite: no. 1, value: 3 %}\n")
    typed(example_book, "--with", draft)
    moved = Path(shutil.move(tmp_path, tmp_path.with_name("moved")))
    (moved / "draft.yaml").write_text((moved / "draft.yaml").read_text().replace("3 %", "7 %"))
    on = runpy.run_path(str(moved / "rules.py"))["on"]
    assert on("2025-03-03").max_spread().value == Decimal(7)


def test_rule_keeps_only_that_rule_and_what_it_reads(cli, typed, node):
    only = ("--rule", "quote_size_cap")
    kept = {"quote_size_cap", "liquidity_class", "liquidity_category"}
    methods = {name for name in vars(typed("xetra", *only)["Rules"]) if name[0] != "_"}
    data = json.loads(cli("export", "xetra", "--to", "json", *only).out)
    assert kept <= methods == {each["rule"] for each in data["vectors"]} == set(data["initial"])
    assert "max_spread" not in methods
    assert "bid" not in data["inputs"]
    assert "did you mean" in cli("export", "xetra", "--to", "js", "--rule", "max_sprad").err
    script = """import { evaluate } from "./book.mjs";
        console.log(evaluate("quote_size_cap", "2021-01-08", { liquidity_class: 2 }).value);"""
    whole = fwbrules.in_force("xetra", on="2021-01-08")
    expected = whole.evaluate("quote_size_cap", liquidity_class=2).value
    assert node(whole.book, script, only=["quote_size_cap"]) == expected
