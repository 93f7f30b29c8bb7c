"""A procedure says whether it used the reading of its rule."""

import pytest

import fwbrules
from fwbrules import Outcome


@fwbrules.register("says_its_reading")
def says_its_reading(used):
    return Outcome(1, inferred=used)


def readings(write_book, basis, rule, **inputs):
    rules = f"""
        p: {{title: P, cite: §1, basis: {basis}, note: Read so., procedure: says_its_reading}}
        twice: {{title: T, cite: §2, formula: p(used=used) + p(used=not used)}}
    """
    book = write_book(rules, "used: {type: boolean, default: none}")
    result = fwbrules.in_force(book, on="2024-01-01").evaluate(rule, **inputs)
    return [caveat.text for caveat in result.caveats]


@pytest.mark.parametrize("basis", ["stated", "inferred"])
@pytest.mark.parametrize("used", [True, False, None])
def test_the_procedure_decides_and_else_the_basis_of_its_rule(write_book, basis, used):
    expected = basis == "inferred" if used is None else used
    assert readings(write_book, basis, "p", used=used) == (["p: Read so."] if expected else [])


@pytest.mark.parametrize("used", [True, False])
def test_one_run_that_uses_the_reading_marks_the_whole_answer(write_book, used):
    assert readings(write_book, "inferred", "twice", used=used) == ["p: Read so."]


def test_an_outcome_is_a_pair_of_value_and_steps():
    assert Outcome(1, ("Done.",), inferred=True) == (1, ("Done.",))
