import pytest

import fwbrules
from fwbrules.prose import sentences
from fwbrules.prose.terms import Terms
from fwbrules.prose.voice import Voice

INPUTS = """
bid: {title: Bid limit, unit: EUR}
ask: {title: Ask limit, unit: EUR}
xlm: {title: XLM of the share, unit: EUR}
stop_limit: {unit: EUR, default: none}
start: {title: First day, type: date}
end: {title: Last day, type: date}
halted: {title: Trading is halted, type: boolean}
fit: {title: The firm is admitted and solvent, type: boolean}
kind: {title: Kind of order, one_of: [limit_order, iceberg, stop]}
"""
RULES = """
cap: {title: Price cap, cite: §1, value: 10 EUR}
band: {title: Price band, cite: §1, value: 5 %}
notice: {title: Notice, cite: §1, value: 3 months}
waived: {title: The duty is waived, cite: §1, value: false}
guess: {title: Floor, cite: §1, value: 1 EUR, basis: inferred, note: Read so.}
sizes:
  title: Least size
  cite: §1
  table: {rows: kind, values: {limit_order: 1 EUR, iceberg: 2 EUR, stop: 1 EUR}}
doubled: {title: Double price, cite: §1, formula: bid + bid}
rule:
  title: Rule
  cite: §2
  formula: >-
    %s
"""


@pytest.fixture
def say(write_book):
    def speak(formula, way=sentences.requirement):
        book = fwbrules.load(write_book(RULES.replace("%s", formula), INPUTS))
        rules = book.on("2024-06-01")
        return way(rules["rule"].body, Terms(Voice(book), rules, rules["rule"]))

    return speak


@pytest.mark.parametrize(
    ("formula", "sentence"),
    [
        ("bid <= cap", "the bid limit is at most the price cap (10 EUR)"),
        ("bid < ask", "the bid limit is below the ask limit"),
        ("xlm >= guess", "the XLM of the share is at least the floor (1 EUR – a reading)"),
        ("start < end", "the first day is before the last day"),
        ("stop_limit is None", "the stop limit is not given"),
        ("kind in ['limit_order', 'stop']", "the kind of order is limit order or stop"),
        ("kind not in ['stop']", "the kind of order is anything but stop"),
        (
            "bid <= xlm <= ask",
            "the XLM of the share lies between the bid limit and the ask limit, both included",
        ),
        (
            "bid > sizes",
            "the bid limit is above the least size "
            "(1 EUR for limit order and stop; 2 EUR for iceberg)",
        ),
        ("not halted", "it is not true that trading is halted"),
        ("not waived", "it is not true that the duty is waived (on this day: no)"),
        ("not halted or bid > 0", "if trading is halted, then the bid limit is above 0"),
        (
            "not fit and halted",
            "[it is not true that the firm is admitted and solvent], and trading is halted",
        ),
        (
            "halted and (bid > 0 or ask > 0)",
            "trading is halted, and [the bid limit is above 0, or the ask limit is above 0]",
        ),
    ],
)
def test_a_condition_reads_as_a_sentence(say, formula, sentence):
    assert say(formula) == sentence


@pytest.mark.parametrize(
    ("formula", "sentence"),
    [
        ("ask - (bid - xlm)", "the ask limit minus [the bid limit minus the XLM of the share]"),
        ("ask - bid - xlm", "the ask limit minus the bid limit, minus the XLM of the share"),
        ("ask + bid * 3", "the ask limit plus [the bid limit times 3]"),
        (
            "ask * (bid - (xlm + 1))",
            "the ask limit times X; here X is the bid limit minus [the XLM of the share plus 1]",
        ),
        ("(bid + ask) / 2", "the mean of the bid limit and the ask limit"),
        ("abs(ask - bid)", "the difference between the ask limit and the bid limit"),
        ("amount(band, bid)", "the price band (5 %) of the bid limit"),
        ("max(start, end)", "the later of the first day and the last day"),
        ("after(start, notice)", "the first day plus the notice (3 months)"),
        ("bid if halted else ask", "the bid limit if trading is halted; otherwise the ask limit"),
        ("doubled(bid=ask)", "the double price, with the ask limit in place of the bid limit"),
        ("halted", "yes if trading is halted; otherwise no"),
    ],
)
def test_a_formula_reads_as_a_phrase_that_keeps_its_grouping(say, formula, sentence):
    assert say(formula, sentences.outcome) == sentence


def test_a_table_that_begins_with_unknown_still_gives_days(write_book):
    rules = """
    deadline: {title: Deadline, cite: §1, table: {rows: k, values: {1: unknown, 2: 2024-06-01}}}
    start: {title: Start, cite: §1, table: {rows: k, values: {1: unknown, 2: 2024-01-01}}}
    rule: {title: Rule, cite: §2, formula: start < deadline}
    """
    book = fwbrules.load(write_book(rules, "k: {title: Class, one_of: [1, 2]}"))
    day = book.on("2024-06-01")
    sentence = sentences.condition(day["rule"].body, Terms(Voice(book), day, day["rule"]))
    assert ") is before the deadline" in sentence
    assert fwbrules.lint(book) == []
