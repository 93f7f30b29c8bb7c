"""The formulas of a detail as sentences, for a reader who does not program."""

from collections.abc import Iterable
from functools import lru_cache

from fwbrules.analysis.names import Wording
from fwbrules.analysis.scales import Term
from fwbrules.model.formula import Formula, parse_formula
from fwbrules.prose import sentences
from fwbrules.prose.terms import Terms
from fwbrules.prose.voice import Voice
from fwbrules.review.detail import Detail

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
                return term._replace(words=f"if {clause}")
        return term

    def worded(detail: Detail) -> Detail:
        detail = detail._replace(region=tuple(map(reworded, detail.region)))
        was = _sentence(detail.subject, detail.old, old)
        now = _sentence(detail.subject, detail.new, new)
        if was == now:  # two names may share a title
            return detail
        return detail._replace(words=(was or detail.old, now or detail.new))

    return tuple(map(worded, details))


def _terms(side: Wording, *, brief: bool) -> Terms:
    return Terms(_voice(side.rules.book), side.rules, side.rule, brief=brief)


def _sentence(subject: str, text: str | None, side: Wording | None) -> str | None:
    if side and subject in _SENTENCES and (formula := _formula(text, side)):
        # Tables would bury the steps of a calculation.
        return _SENTENCES[subject](formula, _terms(side, brief=subject == "formula"))
    return None


def _formula(text: str | None, side: Wording) -> Formula | None:
    """`text` as a formula, if it is one and the rule reads all that it names."""
    try:
        formula = parse_formula(text or "", side.rule.place)
    except ValueError:
        return None
    names = {*formula.names, *(rule for rule, _ in formula.applications)}
    return formula if names and names <= side.rule.reads.keys() else None
