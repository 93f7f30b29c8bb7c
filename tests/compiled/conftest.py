import pytest

from fwbrules import Rules


@pytest.fixture
def asked(monkeypatch):
    """The inputs of each call of the single evaluator from here on."""
    calls, answer = [], Rules.answer

    def counting(self, rule, values):
        calls.append(values)
        return answer(self, rule, values)

    monkeypatch.setattr(Rules, "answer", counting)
    return calls
