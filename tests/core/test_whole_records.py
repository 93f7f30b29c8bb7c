"""A record, a pickle and an error hold all that it takes to act on them."""

import json
import pickle
from importlib.metadata import version

import pytest

import fwbrules

QUOTE = {"bid": "21.20", "ask": "21.90", "bid_size": 400, "ask_size": 400}
INSTRUMENT = {"liquidity_class": 2, "reference_price": "21.50"}


@pytest.fixture(scope="module")
def xetra():
    return fwbrules.in_force("xetra", on="2021-01-08")


def test_a_record_keeps_an_input_that_only_an_amended_rule_reads(example_book, tmp_path):
    (draft := tmp_path / "draft.yaml").write_text(
        "source: {title: Notice}\neffective: 2024-03-01\n"
        "rules: {min_size: {title: Size, cite: no. 1, unit: shares, formula: 0 if halted else 373}}"
    )
    rules = fwbrules.in_force(example_book, on="2024-03-01")
    result = rules.evaluate("min_size", tier=1, reference_price="21.50", halted="true")
    record = json.loads(json.dumps(pickle.loads(pickle.dumps(result)).to_dict()))
    assert record["unread_inputs"]["halted"]["value"] is True
    assert fwbrules.replay(record).same
    assert fwbrules.replay(record, fwbrules.load(example_book, draft)).replayed["value"] == "0"


def test_a_compiled_answer_and_a_refusal_keep_such_inputs_too(xetra):
    inputs = INSTRUMENT | QUOTE | {"enlight": True, "continuous_rate": "not measured"}
    first, *_, last = (xetra.evaluate("valid_sponsor_quote", **inputs) for _ in range(105))
    assert first.to_dict() == last.to_dict()
    assert last.to_dict()["unread_inputs"]["continuous_rate"]["value"] == "not measured"
    with pytest.raises(fwbrules.Undetermined) as caught:
        xetra.evaluate("max_spread", product="etf", enlight=True)
    assert caught.value.to_dict()["inputs"].keys() == {"product", "enlight"}


def test_a_failure_beside_an_awaited_rule_replays_and_unpickles(write_book):
    rules = """
    small: {title: Small, cite: §1, formula: size < 10}
    valid: {title: Valid, cite: §2, all_of: {open: open, small: small}}
    """
    staged = """
    source: text
    effective: {event: waiver, not_before: 2024-06-01}
    rules: {small: {title: Small, cite: §1, formula: size < 20}}
    """
    book = fwbrules.load(
        write_book(rules, "size: {type: number}\nopen: {type: boolean}", staged=staged)
    )
    result = book.on("2024-07-01").evaluate("valid", size=15, open=False)
    assert [failure.name for failure in result.failures] == ["open"]
    assert fwbrules.replay(result.to_dict()).same
    assert pickle.loads(pickle.dumps(result)) == result


def test_a_record_names_the_version_of_its_calendar(xetra):
    assert xetra.evaluate("min_continuous_rate").to_dict()["holidays"] == version("holidays")


def test_a_record_carries_the_callers_labels(xetra):
    labels = {"isin": "DE000EXAMP28", "quote": 17}
    record = xetra.evaluate("min_continuous_rate").to_dict(labels=labels)
    assert record["labels"] == {"isin": "DE000EXAMP28", "quote": "17"}
    assert fwbrules.replay(record).same
    with pytest.raises(fwbrules.Undetermined) as caught:
        xetra.evaluate("max_spread", product="etf")
    assert caught.value.to_dict(labels=labels)["labels"] == record["labels"]


@pytest.mark.parametrize(
    ("inputs", "refused", "missing"),
    [
        (INSTRUMENT | QUOTE | {"bid": -1}, "bid", ()),
        (INSTRUMENT | QUOTE | {"bidd": 1}, "bidd", ()),
        (INSTRUMENT | {"bid": 21, "ask": 22}, None, ("bid_size", "ask_size")),
    ],
)
def test_an_input_error_names_its_inputs_as_data(xetra, inputs, refused, missing):
    with pytest.raises(fwbrules.InputError) as caught:
        xetra.evaluate("valid_sponsor_quote", **inputs)
    assert (caught.value.input, caught.value.missing) == (refused, missing)


def test_a_pickle_of_a_shipped_book_holds_none_of_its_rules(xetra):
    result = xetra.evaluate("valid_sponsor_quote", **INSTRUMENT, **QUOTE)
    for thing in (xetra, result, xetra.bind("valid_sponsor_quote", **INSTRUMENT)):
        assert len(pickle.dumps(thing)) < 1_000
    assert pickle.loads(pickle.dumps(xetra)).book is xetra.book


def test_a_pickle_of_an_own_book_needs_no_file_and_is_read_once(example_book):
    result = fwbrules.in_force(example_book, on="2024-03-01").evaluate("record_retention")
    book = pickle.dumps(fwbrules.load(example_book))
    pickled = pickle.dumps(result)
    (example_book / "book.yaml").unlink()
    assert pickle.loads(pickled) == result
    assert pickle.loads(book) is pickle.loads(book)


@pytest.mark.parametrize("code", ["days_missing", "log_ends_early", "no_trades", "stale_limits"])
def test_a_gap_in_the_data_can_be_accepted_without_strict(code):
    assert fwbrules.in_force("xetra", on="2021-01-08", accept=[code]).accept == (code,)
