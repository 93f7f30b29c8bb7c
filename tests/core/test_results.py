import decimal
import json
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import pytest

import fwbrules

RULES = fwbrules.in_force("xetra", on="2021-01-08")
QUOTE = {"liquidity_class": 2, "reference_price": "21.50", "bid": "21.20", "ask": "21.90"}
QUOTE |= {"bid_size": 349, "ask_size": 300}
FAILED = RULES.evaluate("valid_sponsor_quote", **QUOTE)


def test_a_failure_gives_actual_limit_and_citation():
    spread, size = FAILED.failures
    assert (spread.actual, spread.limit, spread.unit) == (Decimal("0.7"), Decimal("0.636"), "EUR")
    assert "§4.2" in spread.citation
    assert size.values == {"ask_size": 300, "min_quote_size": 349}


def test_inputs_are_those_read_marked_supplied_or_default():
    origins = {name: read.origin for name, read in FAILED.inputs.items()}
    defaults = ("product", "stressed_market", "account", "liquidity_provision_flag")
    assert origins == dict.fromkeys(QUOTE, "supplied") | dict.fromkeys(defaults, "default")


def test_the_explanation_has_each_step_with_unit_and_citation():
    lines = [line.strip() for line in FAILED.explain().splitlines()]
    assert "max_spread = 3 %  [Designated Sponsor Guide §4.2]" in lines
    assert "table: reference_price from 8.00 EUR, liquidity_class 2" in lines
    assert any("ask_size FAILS: 300 shares, but must be at least 349 shares" in x for x in lines)


def test_only_a_yes_no_rule_has_a_truth_value():
    assert bool(FAILED) is False
    with pytest.raises(TypeError, match="not a yes/no rule"):
        bool(RULES.evaluate("min_continuous_rate"))


def test_a_record_is_enough_to_replay_an_answer():
    record = json.loads(json.dumps(FAILED.to_dict()))
    inputs = {
        name: f"{read['value']} {read['unit'] or ''}"
        for name, read in record["inputs"].items()
        if read["origin"] == "supplied"
    }
    book = fwbrules.load(record["book"], extra=record["drafts"])
    rules = book.on(record["on"], events=record["events"], strict=record["strict"])
    assert rules.evaluate(record["rule"], **inputs).to_dict() == record


def test_a_quotient_is_rounded_only_on_the_way_out():
    times = {"bonus_time": 0, "effective_trading_time": 3 * 10**40}
    assert str(RULES.evaluate("aqtb", quoting_time=10**40, **times).value) == "33." + "3" * 26
    short = {"quoting_time": 27 * 10**39 - 1, **times}
    assert RULES.evaluate("aqtb", **short).value == 90
    assert RULES.evaluate("quoting_time_grade", **short).value == "B"


@pytest.mark.parametrize("thing", [RULES.book, RULES, FAILED, FAILED.failures[0]])
def test_nothing_can_be_changed(thing):
    for name in ("value", "name", "on", "inputs"):
        with pytest.raises(AttributeError):
            setattr(thing, name, 1)


def test_books_rules_results_and_errors_survive_pickling():
    error = fwbrules.InputError("bad", "f.csv", 3)
    things = (RULES.book, RULES, FAILED, FAILED.failures, error)
    book, rules, result, failures, error = pickle.loads(pickle.dumps(things))
    assert book.on("2021-01-08").evaluate("valid_sponsor_quote", **QUOTE) == FAILED
    assert rules.fingerprint == RULES.fingerprint
    assert (result.explain(), failures) == (FAILED.explain(), FAILED.failures)
    assert str(error) == "f.csv:3: bad"


def test_the_callers_decimal_context_changes_nothing():
    expected = FAILED.to_dict(), FAILED.explain()
    hostile = decimal.Context(prec=1, rounding=decimal.ROUND_UP, Emax=1, Emin=-1, capitals=0)
    hostile.traps = dict.fromkeys(hostile.traps, True)
    with decimal.localcontext(hostile):
        rules = fwbrules.in_force(RULES.book.file, on="2021-01-08")
        result = rules.evaluate("valid_sponsor_quote", **QUOTE | {"ask": "21.90"})
        assert (result.to_dict(), result.explain()) == expected


def test_sixteen_threads_agree_with_one():
    def answers(rules):
        quotes = (QUOTE | {"ask": 21.5 + n / 100, "ask_size": 330 + n} for n in range(60))
        return [rules.evaluate("valid_sponsor_quote", **quote).to_dict() for quote in quotes]

    fresh, interval = pickle.loads(pickle.dumps(RULES)), sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(16) as pool:
            found = list(pool.map(answers, [fresh] * 16))
    finally:
        sys.setswitchinterval(interval)
    assert found == [answers(RULES)] * 16


def test_a_new_process_answers_alike_in_any_locale_without_the_slow_libraries():
    program = (
        "import fwbrules, json, sys; rules = fwbrules.in_force('xetra', on='2021-01-08');"
        f"result = rules.evaluate('valid_sponsor_quote', **{QUOTE});"
        "print(json.dumps([result.to_dict(), [*sys.modules]]))"
    )
    abroad = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0", "TZ": "Asia/Tokyo"}
    run = subprocess.run(
        [sys.executable, "-c", program], env=abroad, capture_output=True, check=True
    )
    record, modules = json.loads(run.stdout)
    assert record == FAILED.to_dict()
    assert not {"jsonschema", "pint", "holidays", "polars", "typer", "rich"} & set(modules)


def test_an_explanation_names_what_rests_on_another_text(write_book):
    book = write_book("""
        counted:
          title: Counted
          cite: §1
          basis: external
          note: By the Civil Code.
          all_of:
            first: {formula: picked > 0, basis: external, note: By the Exchange Act.}
        picked:
          title: Picked
          cite: §2
          note: Only a remark.
          cases:
            - {value: 1, basis: external, note: By a circular.}
    """)
    lines = fwbrules.in_force(book, on="2024-01-02").evaluate("counted").explain().splitlines()
    outside = [line.split(": ")[1] for line in lines if "from outside the source" in line]
    assert outside == ["By the Civil Code.", "By the Exchange Act.", "By a circular."]
