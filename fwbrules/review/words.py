"""The formulas of a detail as sentences, for a reader who does not program."""

import ast
from collections.abc import Iterable
from functools import lru_cache, partial

from fwbrules.analysis.names import Wording
from fwbrules.analysis.scales import Term
from fwbrules.model.formula import Formula
from fwbrules.prose import sentences
from fwbrules.prose.terms import Terms
from fwbrules.prose.voice import Voice, listed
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
                clause = sentences.condition(test, terms_of(side, brief=True))
                return term._replace(words=f"if {clause}", test=None)
        return term._replace(test=None)

    def worded(detail: Detail) -> Detail:
        was = _sentence(detail.subject, getattr(detail.old, "tree", None), old)
        now = _sentence(detail.subject, getattr(detail.new, "tree", None), new)
        if detail.subject in ("input", "choices") and old and new:
            was, now = _asked(detail, old, new), _asked(detail, new, old)
        detail = detail._replace(region=tuple(map(reworded, detail.region)))
        if was == now:  # two names may share a title
            return detail
        return detail._replace(
            words=(detail.old and str(was or detail.old), detail.new and str(now or detail.new))
        )

    return tuple(map(worded, details))


def terms_of(side: Wording, *, brief: bool) -> Terms:
    return Terms(_voice(side.rules.book), side.rules, side.rule, brief=brief)


def _asked(detail: Detail, side: Wording, other: Wording) -> str | None:
    """What a text asks of an input; of its choices, those that the `other` lacks."""
    name, _, field = (detail.name or "").partition(".")
    own, its = (each.inputs.get(name) for each in (side, other))
    if field and own and its:
        own, its = own.fields.get(field), its.fields.get(field)
    if not (own and its):
        return None
    words = partial(_voice(side.rules.book).words, name=own.name)
    if detail.subject == "choices":
        return "; ".join(words(word) for word in own.choices if word not in its.choices)
    takes = listed([*map(words, own.choices)], "or") or own.accepts
    left_out = "may be left out" if own.default is None else f"{words(own.default)} unless given"
    told = left_out if own.has_default else "must be given"
    return told if own.accepts == its.accepts else f"{takes}; {told}"


def _sentence(subject: str, tree: ast.expr | None, side: Wording | None) -> str | None:
    if side and subject in _SENTENCES and (formula := _formula(tree, side)):
        # Tables would bury the steps of a calculation.
        return _SENTENCES[subject](formula, terms_of(side, brief=subject == "formula"))
    return None


def _formula(tree: ast.expr | None, side: Wording) -> Formula | None:
    """None unless it names something, and the rule reads all that it names."""
    nodes = ast.walk(tree) if tree else ()
    names = {node.id for node in nodes if isinstance(node, ast.Name)}
    read = names & side.rule.reads.keys()
    fits = read and names - read <= FUNCTIONS.keys()
    return Formula("", tree, (), (), side.rule.place) if tree and fits else None
