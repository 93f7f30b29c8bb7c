"""What changed within one rule, in the words of its book: as a grid, or line by line."""

import ast
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from functools import lru_cache, partial

from fwbrules.analysis.canonical import value_key
from fwbrules.analysis.names import RuleInContext
from fwbrules.analysis.scales import Term
from fwbrules.model.formula import Formula
from fwbrules.prose import sentences
from fwbrules.prose.document import Block, Code, Grid, Indented, Inline, Items, Styled, Tone, joined
from fwbrules.prose.presentation import dating_in_words, spoken, verdict_in_words
from fwbrules.prose.sentences import capitalised
from fwbrules.prose.terms import Terms, title_of, with_article
from fwbrules.prose.voice import Voice, listed, typeset
from fwbrules.review.details import BECAME_KNOWN, OTHERWISE, Detail, direction, what_is_stricter
from fwbrules.review.overlay import Overlay
from fwbrules.values.functions import FUNCTIONS
from fwbrules.values.literals import Unknown, Value, describe

TONES: dict[str | None, Tone] = {"stricter": "worse", "looser": "better"}

_LONG = 70  # beyond this, the two sides are easier to compare one above the other
_TOO_LONG = 220  # beyond this, a formula in words is harder to follow than an example
_MUCH_ALIKE = 0.7  # the share of their words that two texts have in common
_ABOUT_AN_INPUT = ("input", "choices")
# The subjects whose sides are whole sentences, each with its lead where it changes.
_WHOLE_SENTENCES = {"verdict": "what the answer means", "dated_by": "which day's text applies"}
_SENTENCES = {
    "condition": sentences.requirement,
    "requirement": sentences.requirement,
    "exemption": sentences.condition,
    "formula": sentences.outcome,
    "argument": sentences.outcome,
}

voice_of = lru_cache(maxsize=4)(Voice)


def terms_of(side: RuleInContext, *, brief: bool) -> Terms:
    return Terms(voice_of(side.rules.book), side.rules, side.rule, brief=brief)


def in_words(
    details: Iterable[Detail], old: RuleInContext | None, new: RuleInContext | None
) -> tuple[Detail, ...]:
    """The details with their formulas as sentences, for a reader who does not program."""
    return tuple(_with_words(detail, old, new) for detail in details)


def _with_words(detail: Detail, old: RuleInContext | None, new: RuleInContext | None) -> Detail:
    sides = [side for side in (new, old) if side]
    detail = replace(detail, region=tuple(_term_in_words(term, sides) for term in detail.region))
    if detail.subject in _ABOUT_AN_INPUT and old and new:
        was, now = _input_in_words(detail, old, new), _input_in_words(detail, new, old)
    elif detail.subject == "verdict":
        was, now = (verdict_in_words(each) if each else None for each in (detail.old, detail.new))
    elif detail.subject == "dated_by":
        was, now = _dating_in_words(detail.old, old), _dating_in_words(detail.new, new)
    else:
        was = _sentence(detail.subject, detail.trees[0], old)
        now = _sentence(detail.subject, detail.trees[1], new)
    if was == now:  # neither has words, or two names share a title
        return detail
    old_words = (was or detail.old) if detail.old else None
    new_words = (now or detail.new) if detail.new else None
    return replace(detail, words=(old_words, new_words))


def _term_in_words(term: Term, sides: Sequence[RuleInContext]) -> Term:
    for side in sides:
        if test := _as_formula(term.test, side):
            clause = sentences.condition(test, terms_of(side, brief=True))
            return term._replace(words=f"if {clause}", test=None)
    return term._replace(test=None)


def _input_in_words(detail: Detail, side: RuleInContext, other: RuleInContext) -> str | None:
    """What a text asks of an input. Of its choices, only those that the `other` text lacks."""
    name, _, field = (detail.name or "").partition(".")
    own, others = side.inputs.get(name), other.inputs.get(name)
    if field and own and others:
        own, others = own.fields.get(field), others.fields.get(field)
    if not (own and others):
        return None
    words = partial(voice_of(side.rules.book).words, name=own.name)
    if detail.subject == "choices":
        return listed(
            [f"“{words(word)}”" for word in own.choices if word not in others.choices], "or"
        )
    if not own.has_default:
        if_left_out = "must be given"
    elif own.default is None:
        if_left_out = "may be left out"
    else:
        if_left_out = f"{words(own.default)} unless given"
    if own.accepts == others.accepts:
        return if_left_out
    takes = listed([words(choice) for choice in own.choices], "or") or own.accepts
    return f"{takes}; {if_left_out}"


def _dating_in_words(name: str | None, side: RuleInContext | None) -> str | None:
    if name is None or side is None:
        return None
    return dating_in_words(None if name == "none" else terms_of(side, brief=True).title(name))


def _sentence(subject: str, tree: ast.expr | None, side: RuleInContext | None) -> str | None:
    if side and subject in _SENTENCES and (formula := _as_formula(tree, side)):
        # Tables would bury the steps of a calculation.
        return _SENTENCES[subject](formula, terms_of(side, brief=subject == "formula"))
    return None


def _as_formula(tree: ast.expr | None, side: RuleInContext) -> Formula | None:
    """None unless the expression names something, and the rule reads all that it names."""
    if tree is None:
        return None
    names = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}
    read = names & side.rule.reads.keys()
    if read and names - read <= FUNCTIONS.keys():
        return Formula("", tree, (), (), side.rule.place)
    return None


class Wording:
    """Puts the details of one rule to a reader.

    `sides` are the texts that the rule has, the later one last. `formulas` adds each formula as
    it is written, and on a `page` long figures have their digits grouped.
    """

    def __init__(
        self, sides: Sequence[RuleInContext], *, formulas: bool, page: bool = False
    ) -> None:
        self.sides = sides
        self.formulas = formulas
        self.typeset = typeset if page else str
        self.terms = [terms_of(side, brief=True) for side in reversed(sides)]

    def words(self, value: object, name: str | None = None) -> str:
        return self.typeset(self.terms[0].words(value, name))

    def title(self, name: str) -> str:
        """The title of an input, a rule or a list's field, as it stands within a sentence."""
        owner, _, field = name.partition(".")
        if field:
            lists = (side.inputs[owner] for side in reversed(self.sides) if owner in side.inputs)
            fields = (each.fields[field] for each in lists if field in each.fields)
            return self.terms[0].lowered(next(map(title_of, fields), spoken(field)))
        terms = self.knowing(name)
        return terms.lowered(terms.title(name)).split(" (")[0]

    def knowing(self, name: str) -> Terms:
        """The terms of the latest text that has a title for a name."""
        titled = (terms for terms in self.terms if terms.title(name) != spoken(name))
        return next(titled, self.terms[0])

    def key(self, term: Term) -> str:
        """The choices or the band for which a term holds."""
        if not term.values:
            return self.typeset(term.text)
        choices = ["not given" if v is None else self.words(v, term.name) for v in term.values]
        return f"other than {listed(choices, 'or')}" if term.excluded else listed(choices, "or")

    def fact(self, name: str, shown: str) -> str:
        """Such as "liquidity class 2", or "order type: limit"."""
        is_figure = shown[:1].isdigit() or shown.startswith(("from ", "below ", "above ", "up to "))
        return f"{self.title(name)} {shown}" if is_figure else f"{self.title(name)}: {shown}"

    def where(self, terms: Sequence[Term]) -> str:
        """A region as a clause that begins with "if" or "otherwise"."""
        keyed = [term for term in terms if not term.words and (term.values or term.banded)]
        facts = [f"{with_article(self.title(term.name))} is {self.key(term)}" for term in keyed]
        clauses = [f"if {listed(facts)}"] if facts else []
        clauses += (term.words or term.text for term in terms if term not in (*keyed, OTHERWISE))
        told = ", and ".join(clauses)
        if OTHERWISE in terms:
            return f"otherwise, {told}" if told else "otherwise"
        return told

    def intricate(self, details: Sequence[Detail]) -> list[Detail]:
        """Those that an example tells better. A calculation is left out whole or not at all."""

        def is_long(detail: Detail) -> bool:
            return len(self.where(detail.region) + "".join(filter(None, detail.words))) > _TOO_LONG

        subjects = {"procedure", "requirement"}
        if any(is_long(detail) for detail in details if detail.subject in ("value", "formula")):
            subjects |= {"value", "formula"}
        return [
            detail
            for detail in details
            if detail.subject in subjects
            or (is_long(detail) and detail.subject not in _ABOUT_AN_INPUT)
        ]

    def details(self, details: Sequence[Detail]) -> Iterator[Block]:
        """Several changed figures as a table, and all else line by line."""
        # Where a figure is given for a new choice, that the choice is new needs no line.
        added = {term.name for each in details if each.effect == "added" for term in each.region}
        if any(detail.subject == "input" for detail in details):
            # That an input may now be left out is said of the input, and is no new case.
            details = [detail for detail in details if not _is_case_of_leaving_out(detail)]
        tests = [detail for detail in details if _is_stated_test(detail)]
        yield from self._stated_tests(tests)
        details = [detail for detail in details if detail not in tests]
        figures = [detail for detail in details if detail.subject == "value" and detail.region]
        if len(figures) > 1 and all(t.values or t.banded for d in figures for t in d.region):
            yield from self._table(figures)
            details = [detail for detail in details if detail not in figures]
        details = [d for d in details if not (d.subject == "choices" and d.new and d.name in added)]
        yield from dict.fromkeys(line for detail in details for line in self._lines(detail))

    def _stated_tests(self, tests: Sequence[Detail]) -> Iterator[Block]:
        """The conditions and the exemption of a rule that is told whole."""
        conditions = [detail for detail in tests if detail.subject == "condition"]
        if conditions:
            yield "Yes if all of these hold:" if len(conditions) > 1 else "Yes if this holds:"
            yield Items([self._with_formula(detail) for detail in conditions])
        for detail in tests:
            if detail.subject == "exemption":
                yield "It is also yes if ", self._with_formula(detail), "."

    def _with_formula(self, detail: Detail) -> Inline:
        _, said = self._sides(detail)
        if self.formulas and any(detail.words):
            return said, Styled((" – as written: ", Code(detail.written)), "quiet")
        return said

    def _table(self, details: Sequence[Detail]) -> Iterator[Block]:
        """A row for each detail. What all their regions share stands above it."""
        shared = [term for term in details[0].region if all(term in d.region for d in details)]
        keys = [{t.name: self.key(t) for t in d.region if t not in shared} for d in details]
        columns: list[Sequence[Inline]] = [
            [capitalised(self.title(name)), *(own.get(name, "any") for own in keys)]
            for name in dict.fromkeys(name for own in keys for name in own)
        ]
        columns += [
            ["Part", *(self.part(detail.name or "") for detail in details)],
            ["Before", *(self._sides(detail)[0] for detail in details)],
            ["After", *(self._sides(detail)[1] for detail in details)],
            ["Effect", *map(_assessment, details)],
        ]
        filled = [column for column in columns if any(column[1:])]
        header, *rows = zip(*filled, strict=True)
        if shared:
            yield f"{capitalised(self.where(shared))}:"
        for position, detail in enumerate(details):
            if detail.effect == BECAME_KNOWN:  # which must not stand out like a real change
                rows[position] = tuple(Styled(cell, "quiet") for cell in rows[position])
        yield Grid(header, rows)

    def grid(self, overlay: Overlay, details: Sequence[Detail]) -> Iterator[Block]:
        """The whole table, as its source prints it. An effect that all cells share is said once."""
        down, across = overlay.rows[0].name, overlay.columns[0].name
        stricter = what_is_stricter(self.sides[0].rule, self.sides[1].rule)
        effects = [detail.effect for detail in details if detail.effect in TONES]
        notes = list(dict.fromkeys(f"{d.written}: {d.note}" for d in details if d.note))
        share_an_effect = (
            len(set(effects)) == 1
            and len(effects) > len(notes) + 1
            and all(detail.assessment for detail in details)
        )

        def cell(old: Value, new: Value) -> Inline:
            if value_key(old) == value_key(new):
                return Styled(self.words(old), "quiet")
            if isinstance(old, Unknown):
                return Styled(f"{self.words(new)} †", "quiet")
            effect = direction(old, new, stricter)
            told = f"{self.words(old)} → {self.words(new)}"
            if effect and not share_an_effect:
                told += f", {effect}"
            return Styled(told, TONES.get(effect, "strong"))

        if overlay.scope:
            yield f"{capitalised(self.where(overlay.scope))}:"
        header = [self.title(down), *(self.fact(across, self.key(t)) for t in overlay.columns)]
        rows = [
            [self.key(term), *(cell(old, new) for old, new in cells)]
            for term, cells in zip(overlay.rows, overlay.cells, strict=True)
        ]
        yield Grid([capitalised(name) for name in header], rows, right=len(overlay.columns))
        if share_an_effect:
            yield f"Each change of a known figure is {effects[0]}{', except:' if notes else '.'}"
        yield Indented(notes)
        if any(detail.effect == BECAME_KNOWN for detail in details):
            yield Styled("† The earlier figure is not known, so this may be no change.", "quiet")

    def _sides(self, detail: Detail) -> list[str]:
        """The old and the new side for a reader; an empty text where there is none."""
        rule, shown = self.sides[-1].rule.id, []
        for text, value in zip(detail.sides, detail.values, strict=True):
            if text == describe(value):
                shown.append(self.words(value, rule))
            elif any(detail.words):
                shown.append(self.typeset(text or ""))
            else:
                shown.append(text or "")
        return shown

    def part(self, name: str) -> str:
        """A condition, an argument or a field of the answer, by its title in the book."""
        return self.words(name, self.sides[-1].rule.id) if name else ""

    def _subject(self, detail: Detail) -> str:
        """The part of the rule that a detail is about."""
        name = detail.name or ""
        if detail.subject == "input":
            return f"“{capitalised(self.title(name))}”"
        if detail.subject in ("value", "formula", "duty", "argument"):
            return self.part(name)
        if detail.subject in _WHOLE_SENTENCES:
            return _WHOLE_SENTENCES[detail.subject] if detail.old else ""
        return f"{detail.subject} “{self.part(name)}”" if name else detail.subject

    def _lines(self, detail: Detail) -> Iterator[Block]:
        lead = ", ".join(filter(None, (self.where(detail.region), self._subject(detail))))
        lead = capitalised(lead)
        old, new = self._sides(detail)
        assessment = _assessment(detail)
        if detail.subject == "choices":
            verb = "can now also be" if new else "can no longer be"
            yield f"“{capitalised(self.title(detail.name or ''))}” {verb} {old or new}."
        elif detail.subject == "value" and all(isinstance(each, bool) for each in detail.values):
            turn = "this now holds" if detail.values[1] else "this no longer holds"
            sentence = f"{lead}: {turn}" if lead else capitalised(turn)
            yield (sentence, " (", assessment, ").") if assessment else f"{sentence}."
        elif detail.effect == "added" and detail.region:
            yield Styled("A new case.", "accent"), f" {lead}: {new}"
        elif not (old and new):
            if old and not assessment:
                assessment = "was" if lead else "Was"
            said = joined(", ", [lead, assessment])
            yield (said, ": ", old or new) if said else capitalised(old or new)
        elif len(old + new) <= _LONG and detail.subject not in _WHOLE_SENTENCES:
            yield joined(": ", [lead, joined(", ", [f"{old} → {new}", assessment])])
        else:
            both = _before_and_after(old, new)
            if said := joined(", ", [lead, assessment]):
                yield said, ":"
                yield Indented(both)
            else:
                yield from both
        if self.formulas and detail.subject not in _ABOUT_AN_INPUT and any(detail.words):
            written = detail.written
            if detail.subject in _WHOLE_SENTENCES:
                written = f"{detail.subject}: {written}"
            yield Indented((Styled(("As written: ", Code(written)), "quiet"),))


def provision_lines(details: Sequence[Detail]) -> Iterator[Block]:
    """What an obligation lays down or, where it is amended, what differs in that."""
    if all(detail.old is None and not detail.effect for detail in details):
        yield Items([detail.words[1] or "" for detail in details])
        return
    for detail in details:
        old, new = detail.words
        if old and new:
            if old == new:  # only names differ that the sentence does not give
                old, new = f"{old} ({detail.old})", f"{new} ({detail.new})"
            yield from _before_and_after(old, new)
        elif new:
            yield Styled("Added: ", "accent"), new
        else:
            yield Styled("Dropped: ", "accent"), old or ""


def _before_and_after(old: str, new: str) -> tuple[Block, Block]:
    """Two long texts, one above the other. If they are much alike, what differs stands out."""
    old_words, new_words = old.split(" "), new.split(" ")
    matcher = SequenceMatcher(None, old_words, new_words, autojunk=False)
    if matcher.ratio() < _MUCH_ALIKE:
        return ("Before: ", Styled(old, "quiet")), f"After: {new}"
    before: list[Inline] = []
    after: list[Inline] = []
    for edit, old_start, old_end, new_start, new_end in matcher.get_opcodes():
        was, now = " ".join(old_words[old_start:old_end]), " ".join(new_words[new_start:new_end])
        if was:
            before.append(Styled(was, "quiet" if edit == "equal" else "emphasis"))
        if now:
            after.append(now if edit == "equal" else Styled(now, "strong"))
    return ("Before: ", joined(" ", before)), ("After: ", joined(" ", after))


def _is_stated_test(detail: Detail) -> bool:
    """Whether it is a condition or an exemption of a rule that is told whole."""
    return detail.subject in ("condition", "exemption") and not (detail.old or detail.effect)


def _is_case_of_leaving_out(detail: Detail) -> bool:
    return detail.effect == "added" and any(term.values == (None,) for term in detail.region)


def _assessment(detail: Detail) -> Inline:
    if detail.effect == BECAME_KNOWN:
        return detail.effect
    if detail.effect == "added" and detail.region:
        return Styled("a new case", "accent")
    if not detail.assessment:
        return ""
    return Styled(detail.assessment, TONES.get(detail.effect, "accent"))
