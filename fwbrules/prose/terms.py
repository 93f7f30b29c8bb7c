"""Inputs and rules in words, as parts of a sentence."""

import re
from collections.abc import Mapping

from fwbrules.engine.inference import Inference, what_rules_give
from fwbrules.engine.rules import Rules
from fwbrules.model.bands import Band
from fwbrules.model.bodies import Literal, Table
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
_VERB = re.compile(r"\b(is|are|was|were|can|could|would|ha(s|ve)(?= (\w+ed|set|run)\b))\b")
# With one of these, a "not" after the verb could deny something other than the whole clause.
_WIDENS = re.compile(
    r"(?<!-)\b(and|or|nor|not|no|that|which|who|if|when|whatever|also|one|some|any|all|each|every|both"
    r"|only|still|may|must|where|whose|while|unless|because|but|until|before|after)\b|[,;:]",
    re.IGNORECASE,
)


def title_of(declared: Input) -> str:
    return declared.title or spoken(declared.name).capitalize()


def denied(clause: str) -> str | None:
    """The opposite of a simple clause; None for any whose grammar leaves a doubt.

    >>> denied("the market is stressed"), denied("it is admitted and can trade")
    ('the market is not stressed', None)
    """
    if len(_VERB.findall(clause)) != 1 or _WIDENS.search(clause):
        return None
    if clause.lower().startswith(("a ", "an ")):  # "a quote is not in the book" may mean "none is"
        return None
    return _VERB.sub(lambda verb: "cannot" if verb[0] == "can" else f"{verb[0]} not", clause)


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
        """In plain text."""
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
        article = "" if _NEEDS_NO_ARTICLE.match(title) else "the "
        return article + self._named(name, title) + self._filled_in(name)

    def clause(self, name: str, holds: bool = True) -> str:
        """A yes/no name, whose title is a statement, or its opposite."""
        title = self.lowered(self.title(name))
        if holds:
            return self._named(name, title) + self._filled_in(name)
        # A "yes" or "no" behind a reworded title would answer the wrong question.
        if not self._filled_in(name) and (opposite := denied(title)):
            return self._named(name, opposite)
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

    def _filled_in(self, name: str) -> str:
        if name in self.rules.absent:
            return f" ({self.voice.absence(self.rules.absent[name].label)})"
        if name not in self.rules:
            return ""
        rule = self.rules[name]
        if isinstance(rule.body, Literal):
            shown = "on this day: " * isinstance(rule.body.value, bool) + self.figure(
                rule.body.value
            )
        elif isinstance(rule.body, Table) and _short(rule.body) and not self.brief:
            shown = self._short_table(rule.body)
        else:
            return ""
        marked = rule.basis == "inferred" and not self.brief
        return f" ({shown} {self.voice.reading})" if marked else f" ({shown})"

    def _short_table(self, table: Table) -> str:
        keys_of: dict[str, list[str]] = {}
        for key, (cell,) in zip(table.rows.keys, table.cells, strict=True):
            keys_of.setdefault(self.figure(cell), []).append(self.words(key, table.rows.name))
        choices = "; ".join(f"{cell} for {listed(keys)}" for cell, keys in keys_of.items())
        key = self.lowered(self.title(table.rows.name)).split(" (")[0]
        return f"by {self.voice.text(key)}: {choices}"


def _short(table: Table) -> bool:
    return (
        not table.columns
        and len(table.cells) <= _MOST_ROWS_IN_A_SENTENCE
        and not any(isinstance(key, Band) for key in table.rows.keys)
        and not any(isinstance(cell, Mapping | tuple) for (cell,) in table.cells)
    )
