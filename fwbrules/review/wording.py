"""What changed within one rule, in the words of its book: as a grid, or line by line."""

import ast
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any, NamedTuple, TypeGuard

from fwbrules.analysis.canonical import value_key
from fwbrules.analysis.names import Names, RuleInContext, known_names, scale_of
from fwbrules.analysis.scales import Choices, OrderedScale, Term
from fwbrules.errors import InputError
from fwbrules.model.bodies import Axis, Literal, LookupTable
from fwbrules.model.comparisons import of_key
from fwbrules.model.formula import Formula
from fwbrules.prose import sentences
from fwbrules.prose.document import Block, Code, Grid, Indented, Inline, Styled, Tone, joined
from fwbrules.prose.presentation import spoken
from fwbrules.prose.sentences import capitalised
from fwbrules.prose.terms import Terms, with_article
from fwbrules.prose.voice import Voice, listed, typeset
from fwbrules.review.details import OTHERWISE, Detail, direction
from fwbrules.review.witness import answered
from fwbrules.values.functions import FUNCTIONS
from fwbrules.values.literals import Value, describe

TONES: dict[str | None, Tone] = {"stricter": "worse", "looser": "better"}

_LONG = 70  # beyond this, the two sides are easier to compare one above the other
_TOO_LONG = 220  # beyond this, a formula in words is harder to follow than an example
_ABOUT_AN_INPUT = ("input", "choices")
_SENTENCES = {
    "condition": sentences.requirement,
    "requirement": sentences.requirement,
    "exemption": sentences.condition,
    "formula": sentences.outcome,
    "argument": sentences.argument,
}

_voice = lru_cache(maxsize=4)(Voice)


def terms_of(side: RuleInContext, *, brief: bool) -> Terms:
    return Terms(_voice(side.rules.book), side.rules, side.rule, brief=brief)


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
    words = partial(_voice(side.rules.book).words, name=own.name)
    if detail.subject == "choices":
        return "; ".join(words(word) for word in own.choices if word not in others.choices)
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


class Overlay(NamedTuple):
    """Two texts of one table as one grid, in which each cell holds both of its values."""

    scope: tuple[Term, ...]
    """Where the table applies."""
    rows: list[Term]
    columns: list[Term]
    cells: list[list[tuple[Value, Value]]]


def overlay(old: RuleInContext, new: RuleInContext, details: Sequence[Detail]) -> Overlay | None:
    """None unless the texts differ only within one table with columns, and no cell is lacking."""
    tables = [part for side in (old, new) for part in side.rule.parts() if _has_columns(part)]
    if len(tables) != 2 or _around_the_grid(old) != _around_the_grid(new):
        return None
    before, after = tables
    axes = {axis.name for axis in after.axes}
    scopes = {tuple(term for term in each.region if term.name not in axes) for each in details}
    formulas = (part for part in new.rule.parts() if isinstance(part, Formula))
    if len(scopes) > 1 or any(axes.intersection(formula.names) for formula in formulas):
        return None  # another case may take some of its cells
    names = known_names(old, new)
    rows, columns = (
        _common_keys(*pair, names) for pair in zip(before.axes, after.axes, strict=True)
    )
    if rows is None or columns is None:
        return None
    cells = [
        [
            (before.cells[old_row][old_column], after.cells[new_row][new_column])
            for old_column, new_column in columns
        ]
        for old_row, new_row in rows
    ]
    return Overlay(scopes.pop(), list(rows.values()), list(columns.values()), cells)


def _has_columns(part: object) -> TypeGuard[LookupTable]:
    return isinstance(part, LookupTable) and part.columns is not None


def _around_the_grid(side: RuleInContext) -> list[object]:
    """All of a text but the keys and cells of its tables with columns."""

    def outline(part: Literal | LookupTable | Formula) -> object:
        if _has_columns(part):
            return [axis.name for axis in part.axes]
        return part.text if isinstance(part, Formula) else part

    return [outline(part) for part in side.rule.parts()]


def _common_keys(old: Axis, new: Axis, names: Names) -> dict[tuple[int, int], Term] | None:
    """Each stretch that lies within one key of either table, by the positions of those two keys.

    None if either table has no key for some value.
    """
    tests = [[of_key(axis.name, key) for key in axis.keys] for axis in (old, new)]
    scale = scale_of(new.name, [test for side in tests for test in side if test], names)
    assert isinstance(scale, Choices | OrderedScale)
    old_keys, new_keys = (
        [scale.where(test.operator, test.value) if test else scale.all for test in side]
        for side in tests
    )
    stretches: dict[tuple[int, int], set[int]] = {}
    for piece in sorted(scale.all, reverse=isinstance(scale, OrderedScale)):
        was = next((position for position, held in enumerate(old_keys) if piece in held), None)
        now = next((position for position, held in enumerate(new_keys) if piece in held), None)
        if was is None or now is None:
            return None
        stretches.setdefault((was, now), set()).add(piece)
    return {positions: scale.term(frozenset(pieces)) for positions, pieces in stretches.items()}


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
        if "." in name:
            return " of the ".join(map(self.title, reversed(name.split("."))))
        knowing = (terms for terms in self.terms if terms.title(name) != spoken(name))
        terms = next(knowing, self.terms[0])
        return terms.lowered(terms.title(name)).split(" (")[0]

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
        figures = [detail for detail in details if detail.subject == "value" and detail.region]
        if len(figures) > 1 and all(t.values or t.banded for d in figures for t in d.region):
            yield from self._table(figures)
            details = [detail for detail in details if detail not in figures]
        details = [d for d in details if not (d.subject == "choices" and d.new and d.name in added)]
        yield from dict.fromkeys(line for detail in details for line in self._lines(detail))

    def _table(self, details: Sequence[Detail]) -> Iterator[Block]:
        """A row for each detail. What all their regions share stands above it."""
        shared = [term for term in details[0].region if all(term in d.region for d in details)]
        keys = [{t.name: self.key(t) for t in d.region if t not in shared} for d in details]
        columns: list[Sequence[Inline]] = [
            [capitalised(self.title(name)), *(own.get(name, "any") for own in keys)]
            for name in dict.fromkeys(name for own in keys for name in own)
        ]
        columns += [
            ["Part", *(spoken(detail.name or "") for detail in details)],
            ["Before", *(self._sides(detail)[0] for detail in details)],
            ["After", *(self._sides(detail)[1] for detail in details)],
            ["Effect", *map(_assessment, details)],
        ]
        filled = [column for column in columns if any(column[1:])]
        header, *rows = zip(*filled, strict=True)
        if shared:
            yield f"{capitalised(self.where(shared))}:"
        yield Grid(header, rows)

    def grid(self, overlay: Overlay, details: Sequence[Detail]) -> Iterator[Block]:
        """The whole table, as its source prints it. An effect that all cells share is said once."""
        down, across = overlay.rows[0].name, overlay.columns[0].name
        stricter = self.sides[1].rule.stricter or self.sides[0].rule.stricter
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

    def _subject(self, detail: Detail) -> str:
        """The part of the rule that a detail is about."""
        name = detail.name or ""
        if detail.subject == "input":
            return self.title(name)
        if detail.subject == "choices":
            return f"choices for {self.title(name)}"
        if detail.subject in ("value", "formula", "duty"):
            return spoken(name)
        if name and (detail.old or detail.effect):
            return f"{detail.subject} “{spoken(name)}”"
        return detail.subject

    def _lines(self, detail: Detail) -> Iterator[Block]:
        lead = ", ".join(filter(None, (self.where(detail.region), self._subject(detail))))
        lead = capitalised(lead)
        old, new = self._sides(detail)
        assessment = _assessment(detail)
        if not (old and new):
            if old and not assessment:
                assessment = "was" if lead else "Was"
            yield joined(": ", [joined(", ", [lead, assessment]), old or new])
        elif len(old + new) <= _LONG:
            yield joined(": ", [lead, joined(", ", [f"{old} → {new}", assessment])])
        else:
            both: tuple[Block, ...] = ("Before: ", Styled(old, "quiet")), f"After: {new}"
            if said := joined(", ", [lead, assessment]):
                yield said, ":"
                yield Indented(both)
            else:
                yield from both
        if self.formulas and detail.subject not in _ABOUT_AN_INPUT and any(detail.words):
            yield Indented((Styled(("As written: ", Code(detail.written)), "quiet"),))

    def example(self, given: Mapping[str, Any]) -> str:
        """These inputs, and the answer of each text to them."""
        shown = {name: self._given(name, value) for name, value in given.items()}
        prices = [name for name in shown if self.title(name).endswith("price")]
        if len(shown) == 2 and len(prices) == 1:
            price = shown.pop(prices[0])
            lead = f"Example, {self.fact(*shown.popitem())} at {price}"
        elif shown:
            lead = f"Example ({'; '.join(self.fact(*each) for each in shown.items())})"
        else:
            lead = "Example"
        return f"{lead}: {' → '.join(self._answer(side, given) for side in self.sides)}"

    def _answer(self, side: RuleInContext, given: Mapping[str, Any]) -> str:
        answer = answered(side.rules, side.rule.id, given)
        if answer.outcome == "error":
            return "not accepted"
        return answer.outcome if answer.error else self.words(answer.exact, side.rule.id)

    def _given(self, name: str, given: Any) -> str:
        """An input's value with its unit, as the later text reads it."""
        for side in reversed(self.sides):
            with suppress(InputError, KeyError):
                given = side.rules.inputs(side.rule.id)[name].parse(given)
                break
        return self.words(given, name).replace(" currency units", "")


def _assessment(detail: Detail) -> Inline:
    if not detail.assessment:
        return ""
    return Styled(detail.assessment, TONES.get(detail.effect, "accent"))
