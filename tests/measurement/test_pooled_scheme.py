"""A venue with a spread in ticks, a size in money, a pooled rate and a penalty, as it is read."""

import html
import re

import pytest

import fwbrules

BOOK = """
    title: Lakes Exchange (invented)
    verified_through: 2026-12-31
    timezone: America/Chicago
    closures: {2026: []}
    inputs:
      tick: {title: Tick, unit: USD, above: 0}
      bid: {title: Bid, unit: USD, above: 0}
      ask: {title: Ask, unit: USD, above: 0}
      bid_size: {title: Bid size, unit: shares, whole: true, from: 0}
      ask_size: {title: Ask size, unit: shares, whole: true, from: 0}
      trading_day: {title: Day, type: date}
      presence: {title: Presence, unit: "%", from: 0}
      quoted: {title: Time quoted, unit: s, from: 0}
      open: {title: Time open, unit: s, from: 0}
      bad_days: {title: Bad days, type: number, whole: true, from: 0}
"""
RULES = """
    source: {title: Notice}
    effective: 2026-01-01
    rules:
      opens: {title: Opening, cite: a, value: 09:00}
      short_day: {title: Short day, cite: a, value: 2026-06-02}
      closes:
        title: Close
        cite: a
        cases: [{when: trading_day == short_day, value: 11:00}, {value: 17:00}]
      max_ticks: {title: Ticks, cite: b, value: 3}
      min_value: {title: Value, cite: b, value: 10000 USD}
      good:
        title: Good
        cite: b
        all_of:
          spread: ask - bid <= max_ticks * tick
          value: min(bid * bid_size, ask * ask_size) >= min_value
      floor: {title: Floor, cite: c, value: 60 %}
      bad_day: {title: Bad day, cite: c, verdict: breach, formula: presence < floor}
      pooled: {title: Pooled, cite: d, unit: "%", formula: quoted / open}
      min_pooled: {title: Minimum, cite: d, value: 95 %}
      kept: {title: Kept, cite: d, all_of: {presence: pooled >= min_pooled}}
      fine: {title: Fine, cite: e, value: 250 USD, basis: inferred, note: Our own guess.}
      penalty: {title: Penalty, cite: e, unit: USD, formula: bad_days * fine}
    obligations:
      making:
        title: Market making
        cite: a to e
        valid: good
        from: opens
        to: closes
        day: {inputs: {presence: continuous_rate}, answers: [bad_day]}
        month:
          inputs:
            quoted: {sum: quoting_time}
            open: {sum: effective_trading_time}
            bad_days: {count: bad_day}
          answers: [kept, pooled, penalty]
"""
# Eight hours of eight, and then one of two: 90 % of the time, but a mean of 75 %.
QUOTES = """
    08:00,A,20.00,600,20.10,500
    2026-06-02T10:00,A,,,,
"""


@pytest.fixture
def lakes(tmp_path, write_logs):
    def write(old="", new="", days=("2026-06-01", "2026-06-02")):
        (book := tmp_path / "lakes").mkdir()
        for name, text in (("book", BOOK), ("rules", RULES.replace(old, new))):
            (book / f"{name}.yaml").write_text(text, "utf-8")
        return write_logs(QUOTES, list(days), instruments="isin,tick\nA,0.05", phases=None), book

    return write


@pytest.fixture
def report(lakes, run):
    def text(*arguments, **options):
        logs, book = lakes(*arguments, **options)
        body = run(logs, "--book", book, "--format", "html").out.partition("<body>")[2]
        return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", body)).split())

    return text


def test_a_pooled_rate_sets_the_time_to_be_quoted(lakes, run):
    logs, book = lakes()
    out = run(logs, "--book", book).out
    assert "9:00:00/9:30:00" in out and "in presence (9:00:00, needs 9:30:00)" in out


def test_what_a_month_may_lose_follows_its_pooled_rate(lakes):
    logs, book = lakes()
    (month,) = fwbrules.frames.measure(**logs, book=book, until="2026-06-02 10:10").months
    # Ten minutes are lost, of the 48 that the day may lose and the 30 that the month may.
    assert (month.days[-1].time_missable, month.time_missable) == (38 * 60, 20 * 60)


def test_the_report_has_the_rate_that_is_judged_and_the_size_in_money(report):
    text = report()
    assert "Presence over the whole month at least 95 % 90.00 %" in text
    assert "Size, bid / ask at least 10000 USD 12000 / 10050 USD" in text


@pytest.mark.parametrize(
    ("spread", "promised"),
    [
        ("ask - bid <= max_ticks * tick", "at most 0.15 USD"),
        ("(ask - bid) / tick <= max_ticks", "at most 0.15 USD"),
        ("ask <= bid + 4 * tick", "at most 0.20 USD"),
        ("ask - bid <= amount(floor, bid) * 0.5", "at most 30.0 %"),
        ("ask - bid - tick <= max_ticks * tick", "–"),
    ],
)
def test_a_limit_is_worked_out_or_not_shown(report, spread, promised):
    assert f"Spread {promised} " in report("ask - bid <= max_ticks * tick", spread)


@pytest.mark.parametrize("days", [("2026-06-01", "2026-06-02"), ("2026-05-29", "2026-06-01")])
@pytest.mark.parametrize("key", ["", "for_issuer: [penalty]"])
def test_an_amount_leaves_the_firm_only_if_the_obligation_says_so(report, days, key):
    text = report("valid: good", f"valid: good\n        {key}", days)
    assert ("Penalty" in text, "Our own guess" in text) == (bool(key), bool(key))


def test_strict_withholds_what_rests_on_a_caveat_about_the_logs(lakes):
    logs, book = lakes()

    def measured(**accept):
        asked = {"book": book, "until": "2026-06-02 10:10", "strict": True}
        return fwbrules.frames.measure(**logs, **asked, **accept).months[0]

    month = measured()
    assert "--accept day_unfinished" in month.requirements_met.reason
    assert month.days[-1].answers["bad_day"].value is None and "quoted" in month.unknown_inputs
    assert month.days[0].answers["bad_day"].value is False
    assert measured(accept=["day_unfinished"]).requirements_met.passed is True


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("== short_day", "== 2026-06-02", "it spells 2026-06-02"),
        ("valid: good", "valid: good\n        for_issuer: [penalti]", "did you mean 'penalty'?"),
    ],
)
def test_lint_names_a_slip(lakes, old, new, said):
    assert said in fwbrules.lint(lakes(old, new)[1])[0].message
