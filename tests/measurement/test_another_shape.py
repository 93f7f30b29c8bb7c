"""A venue with a lunch break, a pooled rate, a cap on the mean spread, and a rule for a breach."""

from fractions import Fraction

import pytest

import fwbrules
from fwbrules.measuring.needs import margins

BOOK = """
    title: Harbour Futures (invented)
    verified_through: 2026-12-31
    timezone: Asia/Tokyo
    closures: {2026: []}
    measuring:
      timetable:
        - {phase: continuous, from: opens, to: lunch}
        - {phase: continuous, from: resumes, to: closes}
    inputs:
      bid: {title: Bid, unit: points, above: 0}
      ask: {title: Ask, unit: points, above: 0}
      bid_size: {title: Bid size, unit: contracts, whole: true, from: 0}
      ask_size: {title: Ask size, unit: contracts, whole: true, from: 0}
      desk: {title: Desk, one_of: [market_making, client]}
      trading_day: {title: Day, type: date}
      quoted: {title: Time quoted, unit: minutes, from: 0}
      open: {title: Time open, unit: minutes, above: 0}
      mean_spread: {title: Mean spread, unit: bp, from: 0}
"""
RULES = """
    source: {title: Programme}
    effective: 2026-01-01
    rules:
      opens: {title: Opening, cite: a, value: 09:00}
      lunch: {title: Lunch, cite: a, value: 11:30}
      resumes: {title: Afternoon, cite: a, value: 12:30}
      short_day: {title: Short day, cite: a, value: 2026-06-02}
      closes:
        title: Close
        cite: a
        cases: [{when: trading_day == short_day, value: 14:00}, {value: 15:00}]
      widest: {title: Widest, cite: b, value: 20 points}
      least: {title: Least, cite: b, value: 5 contracts}
      good: {title: Good, cite: b, formula: ask - bid <= widest and bid_size >= least <= ask_size}
      own: {title: Own, cite: b, formula: desk == 'market_making'}
      coverage: {title: Coverage, cite: c, unit: "%", formula: quoted / open}
      min_coverage: {title: Minimum, cite: c, value: 70 %}
      covered: {title: Covered, cite: c, all_of: {coverage: coverage >= min_coverage}}
      cap: {title: Cap, cite: d, value: 8 bp}
      too_wide: {title: Too wide, cite: d, verdict: breach, formula: mean_spread > cap}
    obligations:
      programme:
        title: The programme
        cite: c, d
        counts: own
        valid: good
        month:
          inputs:
            quoted: {sum: quoting_time}
            open: {sum: effective_trading_time}
            mean_spread: spread_percent
          answers: [covered, too_wide, coverage]
"""
QUOTES = """
    time,isin,bid,bid_size,ask,ask_size,desk
    08:00,F,10000,5,{ask},5,market_making
    10:00,F,,,,,client
    2026-06-02T11:00,F,10000,4,{ask},5,market_making
"""


@pytest.fixture
def harbour(tmp_path, write_logs):
    (book := tmp_path / "harbour").mkdir()
    for name, text in (("book", BOOK), ("rules", RULES)):
        (book / f"{name}.yaml").write_text(text, "utf-8")

    def write(ask):
        on = ["2026-06-01", "2026-06-02"]
        return book, write_logs(QUOTES.format(ask=ask), on, instruments="isin\nF", phases=None)

    return write


@pytest.mark.parametrize(("ask", "is_kept"), [(10008, True), (10009, False)])
def test_its_month_is_measured(harbour, run, ask, is_kept):
    book, logs = harbour(ask)
    assert not fwbrules.lint(book)
    (month,) = fwbrules.frames.measure(**logs, book=book, lost_time=True).months
    # Five hours of five on the first day, and two of four on the short one.
    assert month.answers["coverage"].figure == Fraction(700, 9)
    assert (month.answers["too_wide"].value, month.requirements_met.passed) == (
        not is_kept,
        is_kept,
    )
    assert month.totals.lost == {"no_quote": 0, "other": 2 * 3600 * 10**9}
    threshold = margins(month, "too_wide")["mean_spread"].threshold
    assert (threshold.number, threshold.is_minimum) == (8, False)
    result = run(logs, "--book", book)
    assert result.code == (0 if is_kept else 1)
    assert "/max 8" in result.out
    assert run(logs, "--book", book, "--format", "html").code == result.code
    assert "good does not hold" in run(logs, "--book", book, "--why", "F", "2026-06-02").out
