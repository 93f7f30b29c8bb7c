"""Inputs and rules in words, as parts of a sentence."""

import re
from collections.abc import Mapping

from fwbrules.engine.inference import Inference, what_rules_give
from fwbrules.engine.rules import Rules
from fwbrules.model.bodies import Band, Literal, LookupTable
from fwbrules.model.inputs import Input
from fwbrules.model.rule import Rule
from fwbrules.prose.presentation import spoken
from fwbrules.prose.voice import Voice, listed
from fwbrules.values.literals import Value

DENIAL = "it is not true that"

_MOST_ROWS_IN_A_SENTENCE = 4
_NEEDS_NO_ARTICLE = re.compile(
    r"(a|an|the|its|their|each|no|one|who|what|when|where|which|whether|how)\b", re.IGNORECASE
)


def with_article(title: str, written: str | None = None) -> str:
    """With "the", unless it needs none. `written` is the title as a voice writes it."""
    written = written or title
    return written if _NEEDS_NO_ARTICLE.match(title) else f"the {written}"


def title_of(declared: Input) -> str:
    return declared.title or spoken(declared.name).capitalize()


class Terms:
    """The names that one rule reads, as they stand on one day.

    If `brief`, only single figures are filled in, and without the mark of a reading.
    """

    def __init__(self, voice: Voice, rules: Rules, rule: Rule, *, brief: bool = False) -> None:
        self.brief = brief
        self.voice = voice
        self.rules = rules
        self.rule = rule
        self.words, self.figure = voice.words, voice.figure
        self.inference = Inference(rule, rules.version, what_rules_give(rules.version))
        self.declared = self.inference.declared

    def is_rule(self, name: str) -> bool:
        return name in self.rules.book.rule_names

    def title(self, name: str) -> str:
        """The title of a rule or an input, in plain text."""
        if name in self.rules:
            return self.rules[name].title
        if self.is_rule(name):
            return self.voice.last_texts[name].title
        declared = self.declared(name) or self.rules.inputs(self.rule.id).get(name)
        return title_of(declared) if declared else spoken(name)

    def constant(self, name: str) -> Value:
        """The figure of a rule that is nothing but a figure, and that no input can replace."""
        body = self.rules[name].body if name in self.rules and not self.declared(name) else None
        return body.value if isinstance(body, Literal) else None

    def noun(self, name: str) -> str:
        """Such as: the minimum participation (90 %)."""
        title = self.lowered(self.title(name))
        return with_article(title, self._named(name, title)) + self.filled_in(name)

    def clause(self, name: str, holds: bool = True) -> str:
        """A yes/no name, whose title is a statement, or its opposite."""
        title = self.lowered(self.title(name))
        if holds:
            return self._named(name, title) + self.filled_in(name)
        # A "yes" or "no" behind a reworded title would answer the wrong question.
        if not self.filled_in(name) and (opposite := self.voice.opposites.get(self.title(name))):
            return self._named(name, self.lowered(opposite))
        return f"{DENIAL} {self.clause(name)}"

    def lowered(self, title: str) -> str:
        """A title within a sentence: only a name or an abbreviation keeps its capital."""
        first, second, *_ = [*re.findall(r"[^\W_]+", title), "", ""]
        is_name = first in self.voice.proper_names or (second.istitle() and len(second) > 1)
        if not _NEEDS_NO_ARTICLE.match(title) and (is_name or not first.istitle()):
            return title
        return title[:1].lower() + title[1:]

    def _named(self, name: str, title: str) -> str:
        return self.voice.rule(name, title) if self.is_rule(name) else self.voice.fact(title)

    def filled_in(self, name: str) -> str:
        """What follows the name of a rule: its figure of the day or why it has none, and marks."""
        if absence := self.rules.absent.get(name):
            parts, change = [self.voice.absence(absence.label)], absence.change
        elif name in self.rules:
            text = self.rules.version.texts[name]
            parts, change = [self._figures(text.rule)], text.change
            if parts[0] and text.rule.basis == "inferred" and not self.brief:
                parts.append(self.voice.reading)
        else:
            return ""
        if change.draft:
            parts.append(self.voice.draft)
        said = " ".join(filter(None, parts))
        return f" ({said})" if said else ""

    def _figures(self, rule: Rule) -> str:
        """What a rule gives, if that is short enough for a sentence."""
        if isinstance(rule.body, Literal):
            figure = self.figure(rule.body.value, rule.id)
            return f"on this day: {figure}" if isinstance(rule.body.value, bool) else figure
        if isinstance(rule.body, LookupTable) and _short(rule.body) and not self.brief:
            return self._short_table(rule.body, rule.id)
        return ""

    def _short_table(self, table: LookupTable, name: str) -> str:
        keys_of: dict[str, list[str]] = {}
        for key, (cell,) in zip(table.rows.keys, table.cells, strict=True):
            keys_of.setdefault(self.figure(cell, name), []).append(self.words(key, table.rows.name))
        choices = "; ".join(f"{cell} for {listed(keys)}" for cell, keys in keys_of.items())
        if all(isinstance(key, str) for key in table.rows.keys):  # words speak for themselves
            return choices
        key = self.lowered(self.title(table.rows.name)).split(" (")[0]
        return f"by {self.voice.text(key)}: {choices}"


def _short(table: LookupTable) -> bool:
    return (
        not table.columns
        and len(table.cells) <= _MOST_ROWS_IN_A_SENTENCE
        and not any(isinstance(key, Band) for key in table.rows.keys)
        and not any(isinstance(cell, Mapping | tuple) for (cell,) in table.cells)
    )
