"""The trace of an answer as data, and the rule of a caveat."""

import pickle

import pytest

import fwbrules
from fwbrules import Caveat, Unknown

INPUTS = "n: {title: N, unit: shares}\nlate: {title: Late, type: boolean, default: false}"
RULES = """
least:
  title: Least
  cite: §1
  cases:
    - {when: late, value: unknown}
    - {value: 10 shares, cite: §1(2), basis: inferred, note: A reading.}
enough:
  title: Enough
  cite: §2
  all_of: {size: n >= least, cap: n < least * 100 and n > 0}
"""


@pytest.fixture
def rules(write_book):
    return fwbrules.in_force(write_book(RULES, INPUTS), on="2024-06-03")


def test_each_step_has_its_kind_rule_value_and_citation(rules):
    size, cap = rules.evaluate("enough", n=5).steps
    found = [(s.kind, s.rule, s.value, s.citation and s.citation.section) for s in size.walk()]
    assert found == [
        ("condition", "enough", False, "§2"),
        ("formula", "enough", None, "§2"),
        ("supplied", "enough", 5, None),
        ("rule", "least", 10, "§1"),
        ("default", "least", False, None),
        ("case", "least", None, "§1(2)"),
    ]
    assert [(s.kind, s.name, s.unit) for s in cap.steps[1:]] == [
        ("supplied", "n", "shares"),
        ("repeated", "least", "shares"),
    ]
    assert pickle.loads(pickle.dumps(size)) == size
    with pytest.raises(AttributeError):
        size.value = True


def test_a_step_that_is_undetermined_has_an_unknown_value():
    quote = {"liquidity_class": 2, "bid": 21, "ask": 22, "bid_size": 1, "ask_size": 9}
    result = fwbrules.in_force("xetra", on="2021-01-08").evaluate(
        "valid_sponsor_quote", reference_price=Unknown("no close"), **quote
    )
    open_steps = [step for step in result.steps if isinstance(step.value, Unknown)]
    assert open_steps and all("no close" in step.value.reason for step in open_steps)


def test_the_sentences_of_a_procedure_are_steps():
    rules = fwbrules.in_force("stuttgart", on="2025-11-03")
    result = rules.evaluate("auction_price", **rules["auction_price"].examples[0].given)
    sentences = [step.text for step in result.steps if step.kind == "procedure"]
    assert sentences and all(f"  step: {text}\n" in result.explain() for text in sentences)


def test_a_caveat_names_its_rule_and_stays_a_pair(rules):
    result = rules.evaluate("enough", n=5)
    (caveat,) = result.caveats
    assert caveat.rule == pickle.loads(pickle.dumps(caveat)).rule == "least"
    assert caveat == tuple(caveat) == Caveat("inferred", "least: A reading.")
    assert result.to_dict()["caveats"] == [{"code": "inferred", "text": "least: A reading."}]
    assert [caveat.rule for caveat in rules.book.on("2031-01-02").caveats] == [None]
