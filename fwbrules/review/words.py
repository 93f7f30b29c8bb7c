"""The formulas of a detail as sentences, for a reader who does not program."""

from collections.abc import Iterable
from functools import lru_cache

from fwbrules.model.formula import Formula
from fwbrules.prose import sentences
from fwbrules.prose.terms import Terms
from fwbrules.prose.voice import Voice
from fwbrules.review.detail import Detail
from fwbrules.review.names import Wording
from fwbrules.review.scales import Term

_SENTENCES = {
    "condition": sentences.requirement,
    "requirement": sentences.requirement,
    "exemption": sentences.condition,
    "formula": sentences.outcome,
}
_voice = lru_cache(maxsize=4)(Voice)


def in_words(
    details: Iterable[Detail], old: Wording | None, new: Wording | None
) -> tuple[Detail, ...]:
    """The details with their `words`, and with each region that is a condition reworded."""
    before, after = (_Reader(side) if side else None for side in (old, new))
    readers = [reader for reader in (after, before) if reader]

    def reworded(term: Term) -> Term:
        return next(filter(None, (reader.term(term) for reader in readers)), term)

    def worded(detail: Detail) -> Detail:
        detail = detail._replace(region=tuple(map(reworded, detail.region)))
        was = before.sentence(detail.subject, detail.old) if before else None
        now = after.sentence(detail.subject, detail.new) if after else None
        # Two names may share a title, and nested arithmetic is plainer as a formula.
        if was == now or (detail.subject == "formula" and "[" in f"{was}{now}"):
            return detail
        return detail._replace(words=(was or detail.old, now or detail.new))

    return tuple(map(worded, details))


class _Reader:
    def __init__(self, side: Wording) -> None:
        self.terms = Terms(_voice(side.rules.book), side.rules, side.rule)
        self.formulas = {p.text: p for p in side.rule.parts() if isinstance(p, Formula)}

    def sentence(self, subject: str, text: str | None) -> str | None:
        if subject not in _SENTENCES or text not in self.formulas:
            return None
        return _SENTENCES[subject](self.formulas[text], self.terms)

    def term(self, term: Term) -> Term | None:
        if when := self.formulas.get(term.text.removeprefix("if ") if term.name == "case" else ""):
            return term._replace(words=f"if {sentences.condition(when, self.terms)}")
        if term.holds is None or term.name not in self.terms.rule.reads:
            return None
        return term._replace(words=f"if {self.terms.clause(term.name, term.holds)}")
