"""The formulas of a detail as sentences, for a reader who does not program."""

import ast
from collections.abc import Iterable
from functools import lru_cache

from fwbrules.analysis.names import Wording
from fwbrules.analysis.scales import Term
from fwbrules.model.formula import Formula
from fwbrules.prose import sentences
from fwbrules.prose.terms import Terms
from fwbrules.prose.voice import Voice
from fwbrules.review.detail import Detail
from fwbrules.values.functions import FUNCTIONS

_voice = lru_cache(maxsize=4)(Voice)
_SENTENCES = {
    "condition": sentences.requirement,
    "requirement": sentences.requirement,
    "exemption": sentences.condition,
    "formula": sentences.outcome,
    "argument": sentences.argument,
}


def in_words(
    details: Iterable[Detail], old: Wording | None, new: Wording | None
) -> tuple[Detail, ...]:
    """The details with their `words`, and with each region that is a condition reworded."""

    def reworded(term: Term) -> Term:
        for side in filter(None, (new, old)):
            if test := _formula(term.test, side):
                clause = sentences.condition(test, _terms(side, brief=True))
                return term._replace(words=f"if {clause}", test=None)
        return term._replace(test=None)

    def worded(detail: Detail) -> Detail:
        was = _sentence(detail.subject, detail.trees[0], old)
        now = _sentence(detail.subject, detail.trees[1], new)
        detail = detail._replace(region=tuple(map(reworded, detail.region)), trees=(None, None))
        if was == now:  # two names may share a title
            return detail
        return detail._replace(words=(was or detail.old, now or detail.new))

    return tuple(map(worded, details))


def _terms(side: Wording, *, brief: bool) -> Terms:
    return Terms(_voice(side.rules.book), side.rules, side.rule, brief=brief)


def _sentence(subject: str, tree: ast.expr | None, side: Wording | None) -> str | None:
    if side and subject in _SENTENCES and (formula := _formula(tree, side)):
        # Tables would bury the steps of a calculation.
        return _SENTENCES[subject](formula, _terms(side, brief=subject == "formula"))
    return None


def _formula(tree: ast.expr | None, side: Wording) -> Formula | None:
    """None unless it names something, and the rule reads all that it names."""
    nodes = ast.walk(tree) if tree else ()
    names = {node.id for node in nodes if isinstance(node, ast.Name)}
    read = names & side.rule.reads.keys()
    fits = read and names - read <= FUNCTIONS.keys()
    return Formula("", tree, (), (), side.rule.place) if tree and fits else None
