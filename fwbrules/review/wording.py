"""What changed within one rule, in the words of its book: as a grid, or line by line."""

import ast
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache, partial
from typing import Any, NamedTuple, TypeGuard, assert_never

from fwbrules.analysis.canonical import value_key
from fwbrules.analysis.names import Names, Wording, known_names, scale_of
from fwbrules.analysis.scales import Choices, OrderedScale, Term
from fwbrules.errors import InputError
from fwbrules.model.bands import Band
from fwbrules.model.bodies import AllOf, Axis, Body, Cases, Duty, Literal, LookupTable, Procedure
from fwbrules.model.comparisons import of_key
from fwbrules.model.formula import Formula
from fwbrules.prose import sentences
from fwbrules.prose.document import Block, Code, Grid, Indented, Inline, Styled, Tone, joined
from fwbrules.prose.presentation import call, key_labels, spoken
from fwbrules.prose.sentences import capitalised
from fwbrules.prose.terms import Terms, with_article
from fwbrules.prose.voice import Voice, listed, typeset
from fwbrules.review import details as direction
from fwbrules.review.details import Detail, Shown
from fwbrules.review.witness import answered
from fwbrules.values.functions import FUNCTIONS
from fwbrules.values.literals import Value, describe

# A whole text in short lines, for a rule that has no other text to be compared with.


OTHERWISE = Term("case", "otherwise")
_KEY = {"otherwise": "anything else"}


def statement(body: Body, region: tuple[Term, ...] = ()) -> Iterator[Detail]:
    """Each part of the body as the `new` side of a detail."""
    match body:
        case Literal():
            yield _value(body.value, region)
        case Formula():
            yield quoting("formula", None, None, body)._replace(region=region)
        case Duty():
            yield Detail("duty", None, body.text)
        case Procedure():
            yield Detail("procedure", None, call(body, "="))
        case AllOf():
            yield from (quoting("condition", c.name, None, c.formula) for c in body.conditions)
            yield from [quoting("exemption", None, None, body.unless)] if body.unless else ()
        case Cases():
            for when, then, _ in body.cases:
                term = Term("case", f"if {when}", test=when.tree) if when else OTHERWISE
                yield from statement(then, (term,))
        case LookupTable() if not body.columns and not any(
            isinstance(k, Band) for k in body.rows.keys
        ):
            alike: dict[str, tuple[Value, list[Any]]] = {}
            for key, (cell,) in zip(body.rows.keys, body.cells, strict=True):
                alike.setdefault(describe(cell), (cell, []))[1].append(key)
            for cell, keys in alike.values():
                text = f"{spoken(body.rows.name)} {listed([*map(describe, keys)], 'or')}"
                yield _value(cell, (*region, Term(body.rows.name, text, values=tuple(keys))))
        case LookupTable():
            rows, *columns = (
                [
                    Term(
                        axis.name, f"{spoken(axis.name)} {label}", values=(_KEY.get(label, label),)
                    )
                    for label in key_labels(axis.keys)
                ]
                for axis in body.axes
            )
            for row, cells in zip(rows, body.cells, strict=True):
                for position, cell in enumerate(cells):
                    terms = (*region, *(column[position] for column in columns), row)
                    yield _value(cell, terms)
        case _:
            assert_never(body)


def _value(value: Value, region: tuple[Term, ...]) -> Detail:
    return Detail("value", None, Shown(describe(value), value=value), region=region)


def quoting(subject: str, name: str | None, old: Formula | None, new: Formula | None) -> Detail:
    was, now = (Shown(formula.text, formula.tree) if formula else None for formula in (old, new))
    return Detail(subject, was, now, name)


def in_one_line(body: Body) -> str:
    return "; ".join(map(str, statement(body)))


# Two texts of one table as one grid, in which each cell holds both of its values.


class Overlay(NamedTuple):
    scope: tuple[Term, ...]
    """Where the table applies."""
    rows: list[Term]
    columns: list[Term]
    cells: list[list[tuple[Value, Value]]]


def overlay(old: Wording, new: Wording, details: Sequence[Detail]) -> Overlay | None:
    """None unless the texts differ only within one table with columns, and no cell is lacking."""
    tables = [part for side in (old, new) for part in side.rule.parts() if _is_grid(part)]
    if len(tables) != 2 or [*map(_frame, old.rule.parts())] != [*map(_frame, new.rule.parts())]:
        return None
    before, after = tables
    axes = {axis.name for axis in after.axes}
    scope, *others = {tuple(t for t in detail.region if t.name not in axes) for detail in details}
    formulas = (part for part in new.rule.parts() if isinstance(part, Formula))
    if others or any(axes.intersection(formula.names) for formula in formulas):
        return None  # another case may take some of its cells
    names = known_names(old, new)
    rows, columns = (
        dict(_keys(*pair, names)) for pair in zip(before.axes, after.axes, strict=True)
    )
    if any(position < 0 for pair in (*rows, *columns) for position in pair):
        return None
    cells = [[(before.cells[i][j], after.cells[k][m]) for j, m in columns] for i, k in rows]
    return Overlay(scope, [*rows.values()], [*columns.values()], cells)


def _is_grid(part: object) -> TypeGuard[LookupTable]:
    return isinstance(part, LookupTable) and part.columns is not None


def _frame(part: Any) -> object:
    """All of a part but the keys and cells of a grid."""
    return [axis.name for axis in part.axes] if _is_grid(part) else getattr(part, "text", part)


def _keys(old: Axis, new: Axis, names: Names) -> Iterator[tuple[tuple[int, int], Term]]:
    """Each stretch that lies within one key of either table, with the positions of both keys."""
    tests = [[of_key(axis.name, key) for key in axis.keys] for axis in (old, new)]
    scale = scale_of(new.name, [test for side in tests for test in side if test], names)
    assert isinstance(scale, Choices | OrderedScale)
    fits = [[scale.where(t.operator, t.value) if t else scale.all for t in side] for side in tests]
    pieces: dict[tuple[int, int], set[int]] = {}
    for piece in sorted(scale.all, reverse=isinstance(scale, OrderedScale)):
        was, now = (next((n for n, fit in enumerate(side) if piece in fit), -1) for side in fits)
        pieces.setdefault((was, now), set()).add(piece)
    return ((pair, scale.term(frozenset(own))) for pair, own in pieces.items())


# The formulas of a detail as sentences, for a reader who does not program.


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
