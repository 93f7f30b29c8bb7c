"""What true means for a rule, and which day decides its text."""

import pickle
from datetime import date, datetime
from zoneinfo import ZoneInfo

import pytest

import fwbrules
from fwbrules.engine.answer import Answer

RATIO = {"transaction_count": 10, "max_number_ratio": 100}
VOLUME = {"order_volume": 1, "transaction_volume": 1, "max_volume_ratio": 100}


@pytest.mark.parametrize(
    ("book", "rule", "inputs", "value", "passed", "outcome"),
    [
        ("mifid", "order_to_trade_exceeded", RATIO | {"order_count": 5000}, True, False, "failed"),
        (
            "mifid",
            "order_to_trade_exceeded",
            RATIO | VOLUME | {"order_count": 50},
            False,
            True,
            "passed",
        ),
        ("xetra", "requirements_waived", {}, False, None, "answered"),
        ("xetra", "market_maker_requirements_met", {"continuous_rate": 48}, False, False, "failed"),
    ],
)
def test_the_outcome_follows_the_verdict_and_the_value_stays(
    book, rule, inputs, value, passed, outcome
):
    result = fwbrules.in_force(book, on="2024-01-03").evaluate(rule, **inputs)
    assert (result.value, bool(result), result.passed) == (value, value, passed)
    assert result.to_dict()["outcome"] == Answer.of(result).outcome == outcome


def test_a_figure_is_no_verdict():
    result = fwbrules.in_force("xetra", on="2021-01-08").evaluate("min_continuous_rate")
    assert (result.passed, result.to_dict()["verdict"]) == (None, None)


def test_a_text_that_says_nothing_keeps_the_verdict_of_the_text_before(tmp_path):
    (draft := tmp_path / "draft.yaml").write_text(
        "source: {title: Notice}\neffective: 2024-01-02\n"
        "rules: {order_to_trade_exceeded: {title: Exceeded, cite: no. 1, value: true}}"
    )
    result = fwbrules.load("mifid", draft).on("2024-01-03").evaluate("order_to_trade_exceeded")
    assert result.passed is False


@pytest.mark.parametrize(
    ("book", "rule", "on", "inputs", "dated_by", "expected"),
    [
        (
            "fwb",
            "delisting_effective_date",
            "2015-11-26",
            {"ground": "domestic_listing", "published": "2015-11-20"},
            "published",
            "2015-11-20",
        ),
        (
            "mifid",
            "band_start",
            "2026-03-02",
            {"published_on": "2022-02-28"},
            "published_on",
            "2022-04-01",
        ),
        (
            "mifid",
            "turnover_start",
            "2022-03-01",
            {"published_on": "2025-02-28"},
            "published_on",
            "2025-04-07",
        ),
        (
            "mifid",
            "adjusted_band_start",
            "2019-04-08",
            {"published_on": "2019-04-12"},
            "published_on",
            "2019-04-14",
        ),
    ],
)
def test_a_date_under_another_text_names_the_day_to_ask_for(
    book, rule, on, inputs, dated_by, expected
):
    rules = fwbrules.in_force(book, on=on)
    for ask in (lambda: rules.evaluate(rule, **inputs), rules.bind(rule, **inputs)):
        with pytest.raises(fwbrules.InputError, match=f"ask for {inputs[dated_by]}") as caught:
            ask()
    error = pickle.loads(pickle.dumps(caught.value))
    assert error.input == dated_by
    assert fwbrules.in_force(book, on=error.ask_on).evaluate(rule, **inputs).text == expected


def test_a_date_under_the_same_text_is_answered_with_the_doubts_of_its_day():
    rules = fwbrules.in_force("mifid", on="2024-01-03")
    assert rules.evaluate("band_start", published_on="2025-02-28").caveats == ()
    (caveat,) = rules.evaluate("band_start", published_on="2031-02-28").caveats
    assert caveat.code == "beyond_verified"
    with pytest.raises(fwbrules.Undetermined, match="no rules for 2017-02-28"):
        rules.evaluate("band_start", published_on="2017-02-28")


def test_two_versions_can_be_compared_on_one_date():
    rules = fwbrules.in_force("mifid", on="2026-03-02").ignoring_dates()
    assert rules.evaluate("band_start", published_on="2022-02-28").text == "2022-04-04"


def test_the_day_is_named_before_a_word_that_only_its_text_takes_is_refused():
    rules = fwbrules.in_force("fwb", on="2015-11-20")
    with pytest.raises(fwbrules.InputError, match="ask for 2015-11-27"):
        rules.evaluate("delisting_effective_date", ground="takeover_2a", published="2015-11-27")


DATED = "due: {title: Due, cite: §1, dated_by: sent, formula: next_day(sent)}"


def test_a_rule_that_reads_a_dated_rule_is_dated_too(write_book):
    later = (
        "source: text\neffective: 2025-01-01\nrules: {due: {title: Due, cite: §1, formula: sent}}"
    )
    rules = DATED + "\nlate: {title: Late, cite: §2, formula: next_day(due)}"
    book = fwbrules.load(write_book(rules, "sent: {type: date}", later=later))
    with pytest.raises(fwbrules.InputError, match="ask for 2024-06-03"):
        book.on("2025-06-02").evaluate("late", sent="2024-06-03")


@pytest.mark.parametrize(
    ("rules", "inputs", "message"),
    [
        (DATED, "sent: {type: number}", "dated by sent, which is no date input"),
        (DATED.replace("by: sent", "by: snet"), "sent: {type: date}", "unknown name 'snet'"),
        (
            DATED + "\nb: {title: B, cite: §2, formula: due(sent=due)}",
            "sent: {type: date}",
            "which dates it",
        ),
    ],
)
def test_dated_by_names_a_date_that_the_caller_gives(write_book, rules, inputs, message):
    with pytest.raises(fwbrules.RulebookError, match=message):
        fwbrules.load(write_book(rules, inputs))


def test_today_is_the_day_in_the_books_zone(write_book):
    folder = write_book("a: {title: A, cite: §1, value: 1}")
    settings = (folder / "book.yaml").read_text()
    days = []
    for zone in ("Pacific/Kiritimati", "Pacific/Pago_Pago"):  # 25 hours apart
        (folder / "book.yaml").write_text(settings.replace("Europe/Berlin", zone))
        before = datetime.now(ZoneInfo(zone)).date()
        days.append(fwbrules.in_force(folder, on="today").on)
        assert before <= days[-1] <= datetime.now(ZoneInfo(zone)).date()
    assert days[0] > days[1] > date(2024, 1, 1)


@pytest.mark.parametrize("spelling", ["17.12.2021", "2021/12/17", "17 Dec 2021", 20211217])
def test_a_date_is_spelt_as_in_a_table(spelling):
    rules = fwbrules.in_force("xetra", on=spelling)
    assert rules.on == date(2021, 12, 17)
    assert rules.evaluate("termination_date", notice_date=spelling).text == "2022-01-04"


def test_a_date_with_two_readings_is_refused():
    with pytest.raises(fwbrules.InputError, match="on must be a date"):
        fwbrules.in_force("xetra", on="03/04/2021")


def test_a_delisting_published_before_the_takeover_grounds_goes_by_the_old_ones():
    book, rule = fwbrules.load("fwb"), "delisting_effective_date"
    with pytest.raises(fwbrules.InputError) as refused:
        book.on("2015-11-26").evaluate(rule, ground="takeover_2a", published="2015-11-20")
    then = book.on(refused.value.ask_on)
    with pytest.raises(fwbrules.InputError, match="ground must be one of domestic_listing"):
        then.evaluate(rule, ground="takeover_2a", published="2015-11-20")
    result = then.evaluate(rule, ground="domestic_listing", published="2015-11-20")
    assert result.text == "2015-11-20"
