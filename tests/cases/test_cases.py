"""The worked cases (model-labelled, computed apart from the library), and the books' examples."""

import json
from collections.abc import Mapping
from datetime import time
from decimal import Decimal
from pathlib import Path

import pytest

import fwbrules
from fwbrules.loading.files import shipped_books
from fwbrules.model.bodies import Duty, Literal

FILES = sorted(Path(__file__).parent.glob("*.json"))
CASES = [case for file in FILES for case in json.loads(file.read_text(encoding="utf-8"))]


def comparable(actual, expected):
    """`actual` in the form in which the case writes it; a mapping may list only some keys."""
    if isinstance(actual, Mapping):
        return {key: comparable(actual[key], expected[key]) for key in expected}
    if isinstance(actual, tuple):
        return [str(item) for item in actual]
    if isinstance(actual, Decimal):
        return expected if actual == Decimal(expected) else actual
    if isinstance(actual, time):
        return actual.isoformat("minutes")
    return actual if actual is None or isinstance(actual, bool) else str(actual)


def answer(case):
    options = {key: case[key] for key in ("events", "strict") if key in case}
    rules = fwbrules.in_force(case["book"], on=case["on"], **options)
    return rules.evaluate(case["rule"], **case["inputs"])


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['book']}-{case['id']}")
def test_a_worked_case_holds(case):
    if "error" in case:
        with pytest.raises(getattr(fwbrules, case["error"])):
            answer(case)
        return
    result = answer(case)
    assert comparable(result.value, case["expect"]) == case["expect"]
    if "unit" in case:
        assert result.unit == case["unit"]
    if "failures" in case:
        assert [failure.name for failure in result.failures] == case["failures"]
    if "caveat" in case:
        assert case["caveat"] in [caveat.code for caveat in result.caveats]
    assert result.explain().startswith(f"{case['rule']} = ")
    assert json.loads(json.dumps(result.to_dict()))["rule"] == case["rule"]


@pytest.mark.parametrize("name", shipped_books())
def test_every_rule_that_computes_has_examples(name):
    rules = [rule for change in fwbrules.load(name).changes for rule in change.rules.values()]
    computing = [rule for rule in rules if not isinstance(rule.body, Literal | Duty)]
    assert computing
    assert [rule.id for rule in computing if not rule.examples] == []


@pytest.mark.parametrize("name", shipped_books())
def test_every_reading_gives_its_reason(name):
    rules = [rule for change in fwbrules.load(name).changes for rule in change.rules.values()]
    parts = [
        (r, p)
        for r in rules
        for p in (r, *getattr(r.body, "cases", ()), *getattr(r.body, "conditions", ()))
    ]
    readings = [(rule, part.grounds) for rule, part in parts if part.grounds.basis == "inferred"]
    assert readings
    assert [rule.id for rule, grounds in readings if not grounds.note] == []
