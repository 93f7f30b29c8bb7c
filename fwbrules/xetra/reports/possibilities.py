"""Every answer that a rule can give when its inputs are known only in part.

The rules that reports rest on rise or fall with each figure, so a figure's two ends stand for all
that lies between them.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from fwbrules.engine.result import Result
from fwbrules.engine.rules import Rules
from fwbrules.values.literals import Value


class Choice(NamedTuple):
    """The `options` for some inputs. They differ by rounding, unless something is `lacking`."""

    options: Sequence[Mapping[str, Any]]
    lacking: str | None = None
    summary: str = ""
    """The options in words, if they say anything."""

    @classmethod
    def of(cls, name: str, values: Iterable[object], lacking: str | None = None) -> "Choice":
        return cls([{name: value} for value in values], lacking)


@dataclass
class Possible:
    """What a cell may hold, each with an answer that leads to it."""

    outcomes: dict[str | None, Result | None] = field(default_factory=dict)
    lacking: set[str] = field(default_factory=set)
    """What would narrow the outcomes down."""
    tried: dict[str, str] = field(default_factory=dict)
    """The inputs whose value in an answer is only one that was tried, with their summaries."""


def possible(
    rules: Rules, rule: str, choices: Sequence[Choice], as_cell: Callable[[Result], str | None]
) -> Possible:
    """Try the options of each choice that the rule reads on the path it takes.

    >>> import fwbrules
    >>> rules = fwbrules.in_force("xetra", on="2021-03-31")
    >>> rate = Choice.of("continuous_rate", ["49.995", "50.005"])
    >>> found = possible(rules, "market_maker_requirements_met", [rate], lambda r: r.text)
    >>> list(found.outcomes)
    ['false', 'true']
    """
    parsed = [c._replace(options=[rules.parse(rule, each) for each in c.options]) for c in choices]
    lacking: set[str] = set()

    def explore(
        values: dict[str, Value], unsettled: list[Choice], result: Result | None = None
    ) -> dict[str | None, Result]:
        result = rules.answer(rule, values) if result is None else result
        read = result.inputs.keys() if unsettled else {}.keys()
        choice = next((each for each in unsettled if read & each.options[0].keys()), None)
        if choice is None:
            return {as_cell(result): result}
        rest = [each for each in unsettled if each is not choice]
        found = explore(values, rest, result)
        for option in choice.options[1:]:
            other = explore({**values, **option}, rest)
            if choice.lacking and other.keys() != found.keys():
                lacking.add(choice.lacking)
            for outcome, answer in other.items():
                # A failure that some option avoids is no reason to give.
                if outcome not in found or len(answer.failures) < len(found[outcome].failures):
                    found[outcome] = answer
        return found

    first = {name: value for each in parsed for name, value in each.options[0].items()}
    outcomes = explore(first, [each for each in parsed if each.options[1:]])
    tried = (c for c in choices if c.summary or (c.lacking and c.options[1:]))
    return Possible({**outcomes}, lacking, {n: c.summary for c in tried for n in c.options[0]})
