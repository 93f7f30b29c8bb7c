"""An example of a change in words: some inputs, and the answer of each text to them."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from fwbrules.engine.answer import Answer
from fwbrules.errors import InputError
from fwbrules.prose.terms import with_article
from fwbrules.prose.voice import listed
from fwbrules.review.witness import answered
from fwbrules.review.wording import Wording
from fwbrules.values.quantity import Quantity
from fwbrules.values.units import BARE


class WordedExample:
    """The answers to the inputs `given`, under the texts of one rule's `wording`."""

    def __init__(self, wording: Wording, given: Mapping[str, Any]) -> None:
        self.wording = wording
        self.rule = wording.sides[-1].rule.id
        self.values = {name: self._parsed(name, value) for name, value in given.items()}
        self.answers = [answered(side.rules, self.rule, given) for side in wording.sides]

    @property
    def is_short(self) -> bool:
        """Whether a few numbers give one plain answer on each side, which needs no sentence."""
        values = self.values.values()
        if len(values) > 2 or not all(isinstance(value, Quantity) for value in values):
            return False
        return not any(a.error or isinstance(a.exact, Mapping | tuple) for a in self.answers)

    @property
    def is_refused(self) -> bool:
        """Whether one of the texts does not take these inputs."""
        return any(answer.outcome == "error" for answer in self.answers)

    def told(self) -> str:
        """The example, without a full stop at its end."""
        if self.is_short:
            answers = " → ".join(self._shown(answer.exact, self.rule) for answer in self.answers)
            return f"{self._short_lead()}: {answers}"
        supposed = "; ".join(self._supposed(name, value) for name, value in self.values.items())
        lead = f"Example: suppose that {supposed}." if supposed else "Example:"
        now = self._answer(self.answers[-1], past=False)
        if len(self.answers) == 1:
            return f"{lead} Then {now}"
        return f"{lead} Before, {self._answer(self.answers[0], past=True)}. Now {now}"

    def _short_lead(self) -> str:
        wording = self.wording
        shown = {name: self._shown(value, name) for name, value in self.values.items()}
        prices = [name for name in shown if wording.title(name).endswith("price")]
        if len(shown) == 2 and len(prices) == 1:
            price = shown.pop(prices[0])
            return f"Example, {wording.fact(*shown.popitem())} at {price}"
        facts = "; ".join(wording.fact(name, value) for name, value in shown.items())
        return f"Example ({facts})" if facts else "Example"

    def _supposed(self, name: str, value: object) -> str:
        """One input, as a clause."""
        if isinstance(value, bool):
            return self.wording.knowing(name).clause(name, holds=value)
        subject = with_article(self.wording.title(name))
        if value is None:
            return f"{subject} does not apply"
        shown = self._shown(value, name)
        if isinstance(value, str):
            return f"{subject} is “{shown}”"
        return f"{subject} are {shown}" if isinstance(value, tuple) else f"{subject} is {shown}"

    def _answer(self, answer: Answer, *, past: bool) -> str:
        """One side's answer, as a clause. A field that is none is left out."""
        verb = "was" if past else "is"
        if answer.outcome == "error":
            return f"the rule {'did' if past else 'does'} not provide for this case"
        if answer.error:
            return f"the answer {verb} {answer.outcome}"
        value = answer.exact
        if isinstance(value, Mapping) and any(each is not None for each in value.values()):
            fields = [
                f"{with_article(self.wording.part(name))} {verb} {self._shown(each, self.rule)}"
                for name, each in value.items()
                if each is not None
            ]
            return listed(fields)
        if value is None:
            return f"there {verb} none"
        return f"the answer {verb} {self._shown(value, self.rule)}"

    def _parsed(self, name: str, given: Any) -> object:
        """An input's value with its unit, as the later text reads it."""
        for side in reversed(self.wording.sides):
            with suppress(InputError, KeyError):
                return side.rules.inputs(self.rule)[name].parse(given)
        return given

    def _shown(self, value: object, name: str) -> str:
        """A value in words. An amount in any currency is a bare number."""
        if isinstance(value, Quantity) and value.unit.symbol == "currency units":
            value = Quantity.of(value.number, BARE)
        return self.wording.words(value, name)
