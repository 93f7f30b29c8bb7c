"""What changed within one rule, in the words of its book: as a grid, or line by line."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

from fwbrules.analysis.canonical import value_key
from fwbrules.analysis.names import Wording
from fwbrules.analysis.scales import Term
from fwbrules.errors import InputError
from fwbrules.prose.document import Block, Code, Grid, Indented, Inline, Styled, Tone, joined
from fwbrules.prose.presentation import spoken
from fwbrules.prose.sentences import capitalised
from fwbrules.prose.terms import with_article
from fwbrules.prose.voice import listed, typeset
from fwbrules.review import direction
from fwbrules.review.detail import Detail
from fwbrules.review.grids import Overlay
from fwbrules.review.statement import OTHERWISE
from fwbrules.review.witness import answered
from fwbrules.review.words import terms_of
from fwbrules.values.literals import Value, describe

TONES: dict[str | None, Tone] = {"stricter": "worse", "looser": "better"}
_LONG = 70  # beyond this, the two sides are easier to compare one above the other
_TOO_LONG = 220  # beyond this, a formula in words is harder to follow than an example


class Telling:
    """`sides` are the texts that the rule has, the later one last."""

    def __init__(self, sides: Sequence[Wording], *, formulas: bool, page: bool = False) -> None:
        self.sides, self.formulas, self.set = sides, formulas, typeset if page else str
        self.terms = [terms_of(side, brief=True) for side in reversed(sides)]

    def words(self, value: object, name: str | None = None) -> str:
        return self.set(self.terms[0].words(value, name))

    def title(self, name: str) -> str:
        if "." in name:
            return " of the ".join(map(self.title, name.split(".")[::-1]))
        knowing = (terms for terms in self.terms if terms.title(name) != spoken(name))
        terms = next(knowing, self.terms[0])
        return terms.lowered(terms.title(name)).split(" (")[0]

    def key(self, term: Term) -> str:
        each = ["not given" if v is None else self.words(v, term.name) for v in term.values]
        return "other than " * term.excluded + listed(each, "or") or self.set(term.text)

    def fact(self, name: str, shown: str) -> str:
        is_figure = shown[:1].isdigit() or shown.startswith(("from ", "below ", "above ", "up to "))
        return f"{self.title(name)}{':' * (not is_figure)} {shown}"

    def where(self, terms: Sequence[Term]) -> str:
        keyed = [term for term in terms if not term.words and (term.values or term.banded)]
        facts = listed([f"{with_article(self.title(t.name))} is {self.key(t)}" for t in keyed])
        others = (term.words or term.text for term in terms if term not in (*keyed, OTHERWISE))
        told = ", and ".join(filter(None, (facts and f"if {facts}", *others)))
        return ", ".join(filter(None, ("otherwise" * (OTHERWISE in terms), told)))

    def intricate(self, details: Sequence[Detail]) -> list[Detail]:
        """Those that an example tells better. A calculation is left out whole or not at all."""

        def is_long(detail: Detail) -> bool:
            return len(self.where(detail.region) + "".join(filter(None, detail.words))) > _TOO_LONG

        subjects = {"procedure", "requirement"}
        if any(is_long(detail) for detail in details if detail.subject in ("value", "formula")):
            subjects |= {"value", "formula"}
        told = ("input", "choices")
        return [
            d for d in details if d.subject in subjects or (is_long(d) and d.subject not in told)
        ]

    def details(self, details: Sequence[Detail]) -> Iterator[Block]:
        rows = [d for d in details if d.subject == "value" and d.region]
        if len(rows) > 1 and all(t.values or t.banded for d in rows for t in d.region):
            yield from self._rows(rows)
            details = [detail for detail in details if detail not in rows]
        added = {term.name for d in (*rows, *details) if d.effect == "added" for term in d.region}
        details = [d for d in details if not (d.subject == "choices" and d.new and d.name in added)]
        yield from dict.fromkeys(line for detail in details for line in self._lines(detail))

    def _rows(self, details: Sequence[Detail]) -> Iterator[Block]:
        shared = [term for term in details[0].region if all(term in d.region for d in details)]
        keys = [{t.name: self.key(t) for t in d.region if t not in shared} for d in details]
        names = dict.fromkeys(name for own in keys for name in own)
        columns: list[Sequence[Inline]] = [
            *([capitalised(self.title(n)), *(own.get(n, "any") for own in keys)] for n in names),
            ["Part", *(spoken(detail.name or "") for detail in details)],
            ["Before", *(self._sides(detail)[0] for detail in details)],
            ["After", *(self._sides(detail)[1] for detail in details)],
            ["Effect", *map(_verdict, details)],
        ]
        header, *rows = zip(*(column for column in columns if any(column[1:])), strict=True)
        yield from [f"{capitalised(self.where(shared))}:"] * bool(shared)
        yield Grid(header, rows)

    def grid(self, overlay: Overlay, details: Sequence[Detail]) -> Iterator[Block]:
        """An effect that all cells share is said once."""
        down, across = overlay.rows[0].name, overlay.columns[0].name
        stricter = self.sides[1].rule.stricter or self.sides[0].rule.stricter
        effects = [detail.effect for detail in details if detail.effect in TONES]
        noted = dict.fromkeys(f"{d.written}: {d.note}" for d in details if d.note)
        is_alike = len({*effects}) == 1 and len(effects) > len(noted) + 1
        is_alike &= all(detail.verdict for detail in details)

        def cell(old: Value, new: Value) -> Inline:
            if value_key(old) == value_key(new):
                return Styled(self.words(old), "quiet")
            effect = direction.effect(old, new, stricter)
            told = f"{self.words(old)} → {self.words(new)}"
            told += f", {effect}" * bool(effect and not is_alike)
            return Styled(told, TONES.get(effect, "strong"))

        header = [self.title(down), *(self.fact(across, self.key(t)) for t in overlay.columns)]
        rows = zip(overlay.rows, overlay.cells, strict=True)
        yield from [f"{capitalised(self.where(overlay.scope))}:"] * bool(overlay.scope)
        cells = [[self.key(term), *(cell(*pair) for pair in row)] for term, row in rows]
        yield Grid([*map(capitalised, header)], cells, right=len(overlay.columns))
        if is_alike:
            yield f"Each change of a known figure is {effects[0]}{', except:' if noted else '.'}"
        yield Indented([*noted])

    def _sides(self, detail: Detail) -> list[str]:
        rule, spelt = self.sides[-1].rule.id, self.set if any(detail.words) else str
        return [
            self.words(value, rule) if text == describe(value) else spelt(text or "")
            for text, value in zip(detail.sides, detail.values, strict=True)
        ]

    def _lines(self, detail: Detail) -> Iterator[Block]:
        name = spoken(detail.name or "")
        if detail.subject in ("input", "choices"):
            name = (
                f"{'choices for ' * (detail.subject == 'choices')}{self.title(detail.name or '')}"
            )
        elif detail.subject not in ("value", "formula", "duty"):
            name = detail.subject + f" “{name}”" * bool(name and (detail.old or detail.effect))
        lead = capitalised(", ".join(filter(None, (self.where(detail.region), name))))
        (old, new), verdict = self._sides(detail), _verdict(detail)
        if not (old and new):
            said = joined(", ", [lead, verdict or (old and ("was" if lead else "Was"))])
            yield joined(": ", [said, old or new])
        elif len(old + new) <= _LONG:
            yield joined(": ", [lead, joined(", ", [f"{old} → {new}", verdict])])
        else:
            both: tuple[Block, ...] = ("Before: ", Styled(old, "quiet")), f"After: {new}"
            said = joined(", ", [lead, verdict])
            both = ((said, ":"), Indented(both)) if said else both
            yield from both
        if self.formulas and detail.subject not in ("input", "choices") and any(detail.words):
            yield Indented((Styled(("As written: ", Code(detail.written)), "quiet"),))

    def example(self, given: Mapping[str, Any]) -> str:
        shown = {name: self._given(name, value) for name, value in given.items()}
        prices = [name for name in shown if self.title(name).endswith("price")]
        at = f" at {shown.pop(prices[0])}" if len(shown) == 2 and len(prices) == 1 else ""
        facts = "; ".join(self.fact(*each) for each in shown.items()) + at
        rule, answers = self.sides[-1].rule.id, []
        for side in self.sides:
            answer = answered(side.rules, rule, given)
            lacking = "not accepted" if answer.outcome == "error" else answer.outcome
            answers.append(lacking if answer.error else self.words(answer.exact, rule))
        lead = f"Example, {facts}" if at else f"Example ({facts})" if facts else "Example"
        return f"{lead}: {' → '.join(answers)}"

    def _given(self, name: str, given: Any) -> str:
        for side in reversed(self.sides):
            with suppress(InputError, KeyError):
                given = side.rules.inputs(side.rule.id)[name].parse(given)
                break
        return self.words(given, name).replace(" currency units", "")


def _verdict(detail: Detail) -> Inline:
    return detail.verdict and Styled(detail.verdict, TONES.get(detail.effect, "accent"))
