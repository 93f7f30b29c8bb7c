"""One text of one rule."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from fwbrules.model.bodies import Body, Grounds, Literal, LookupTable, grounded, parts
from fwbrules.model.formula import Formula
from fwbrules.model.inputs import Input
from fwbrules.model.source import Citation, Place
from fwbrules.values.frozen import by_fields
from fwbrules.values.literals import Value
from fwbrules.values.units import Unit


class Example(NamedTuple):
    """A worked example. `given` is as written, ready for `Rules.evaluate`."""

    given: Mapping[str, Any]
    expect: Value
    failures: tuple[str, ...] | None
    note: str | None
    place: Place


class Content(NamedTuple):
    """The parts of a rule that take time to read."""

    body: Body
    requires: tuple[Formula, ...]
    examples: tuple[Example, ...]


@dataclass(frozen=True, eq=False, repr=False)
class Rule:
    """A rule as one change states it."""

    id: str
    title: str
    grounds: Grounds
    unit: Unit | None
    stricter: str | None
    new: bool
    inputs: Mapping[str, Input]
    """Those that it declares itself; `Rules.inputs` gives all that it can read."""
    content: Content | Callable[[], Content]
    """A shipped book leaves it to be read on first use, so that a new process answers sooner."""
    place: Place
    written: Mapping[str, Any]
    """Its YAML, every scalar as text."""
    binds: tuple[str, ...] | None = None
    """The roles that it or its change names."""
    verdict: str = "met"
    """What true means: the rule is `met`, or in `breach`; with `none` it only states a fact."""
    dated_by: str | None = None
    """The input whose day decides which text applies."""

    def passed(self, value: Value) -> bool | None:
        """Whether an answer of this rule complies; None if it is no verdict."""
        return passed(value, self.verdict)

    @cached_property
    def _content(self) -> Content:
        return self.content if isinstance(self.content, Content) else self.content()

    @cached_property
    def body(self) -> Body:
        return self._content.body

    @cached_property
    def requires(self) -> tuple[Formula, ...]:
        return self._content.requires

    @property
    def examples(self) -> tuple[Example, ...]:
        return self._content.examples

    @property
    def citation(self) -> Citation:
        return self.grounds.citation

    @property
    def basis(self) -> str:
        return self.grounds.basis

    @property
    def note(self) -> str | None:
        return self.grounds.note

    def parts(self) -> Iterator[Literal | LookupTable | Formula]:
        """Every literal, table and formula of the rule."""
        yield from self.requires
        yield from parts(self.body)

    def all_grounds(self) -> Iterator[Grounds]:
        """The grounds of the rule, then those of each case or condition."""
        yield self.grounds
        yield from (each.grounds for each in grounded(self.body))

    def mentions(self) -> Iterator[tuple[str, tuple[str, ...], Place]]:
        """Each name in the rule's text, with the inputs that are replaced there, and its line.

        Inputs are replaced only where a rule is applied, as in `grade(rate=mean_rate)`.
        """
        if self.dated_by:
            yield self.dated_by, (), self.place
        for part in self.parts():
            if isinstance(part, LookupTable):
                yield from ((axis.name, (), part.place) for axis in part.axes)
            elif isinstance(part, Formula):
                yield from ((name, (), part.place) for name in part.names)
                yield from ((rule, replaced, part.place) for rule, replaced in part.applications)

    @cached_property
    def reads(self) -> Mapping[str, Place]:
        """The inputs and rules that it names, each with the line that first does."""
        found: dict[str, Place] = {}
        for name, _, place in self.mentions():
            found.setdefault(name, place)
        return found

    def __reduce__(self) -> tuple[Any, ...]:
        return by_fields(replace(self, content=self._content))

    def __repr__(self) -> str:
        return f"<Rule {self.id}: {self.citation}>"


def passed(value: Value, verdict: str) -> bool | None:
    """Whether a value complies, given what true means for its rule; None if it is no verdict.

    >>> passed(True, "met"), passed(True, "breach"), passed(True, "none"), passed("A", "met")
    (True, False, None, None)
    """
    if not isinstance(value, bool) or verdict == "none":
        return None
    return not value if verdict == "breach" else value
