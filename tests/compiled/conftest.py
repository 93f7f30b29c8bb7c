import pytest

from fwbrules.engine.evaluation import Evaluation


@pytest.fixture
def asked(monkeypatch):
    """The inputs of each run of the interpreter from here on. No public name tells of them."""
    calls, answer = [], Evaluation.answer

    def counting(self):
        calls.append(self.supplied)
        return answer(self)

    monkeypatch.setattr(Evaluation, "answer", counting)
    return calls
