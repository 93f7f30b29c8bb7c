"""A banded table as a chart. Floats only place its lines; every label is the book's own figure."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from fwbrules.model.bodies import Axis, Band, LookupTable
from fwbrules.prose.document import Inline
from fwbrules.prose.presentation import key_labels, spoken
from fwbrules.prose.terms import Terms
from fwbrules.prose.voice import listed, typeset
from fwbrules.site import svg
from fwbrules.values.literals import Unknown, Value, describe
from fwbrules.values.numbers import number_text
from fwbrules.values.quantity import Quantity
from fwbrules.values.units import Unit

_WIDTH, _LEFT, _RIGHT, _TOP = 460, 52, 450, 34
_FEWEST_BANDS = 3  # one threshold says all in the table
_DASHES = ("none", "7 4", "2 3", "10 3 2 3")
_COLOURS = ("#1f6fb2", "#c2570c", "#2e7d4f", "#8e44ad")


class _Piece(NamedTuple):
    """A stretch of the horizontal axis and the row that holds there."""

    start: float
    end: float
    row: int


class _Scale(NamedTuple):
    """The vertical axis: amounts in `unit`, or else words, each at the height of its tick."""

    ticks: dict[str, float]
    unit: Unit | None
    of_base: bool = False
    """Whether a percentage is drawn as that share of the horizontal value."""

    def height(self, cell: Value, x: float) -> float | None:
        if cell is None or isinstance(cell, Unknown):
            return None
        if self.unit is None or not isinstance(cell, Quantity):
            return self.ticks[spoken(describe(cell))]
        if self.of_base and cell.unit.kind == "ratio":
            return float(cell.amount) * x
        return float(cell.amount) / float(self.unit.scale)


def step_chart(table: LookupTable, terms: Terms) -> Inline:
    """Nothing if the table has no bands of numbers, or cells that share no scale."""
    bounds = _bounds(table.rows)
    if not bounds or (pieces := _pieces(table.rows, bounds)) is None:
        return ""
    series = _series(table, terms)
    scale = _scale(table, pieces, bounds[0].unit)
    if scale is None or not 0 < len(series) <= len(_COLOURS):
        return ""
    bottom = _TOP + (180 if table.columns else 120)
    frame = _Frame(pieces[0].start, pieces[-1].end, scale, bottom)
    across, up = terms.title(table.rows.name), terms.rule.title
    shapes = [
        svg.label(_with_unit(up, scale.unit), 0, 14),
        svg.label(_with_unit(across, bounds[0].unit), _RIGHT, bottom + 46, "end"),
        *frame.axes(bounds),
    ]
    for number, (name, cells) in enumerate(series.items()):
        pen = {"class_": f"fwb-series-{number}", "stroke": _COLOURS[number], "stroke_width": 2.5}
        pen |= {"stroke_dasharray": _DASHES[number], "fill": "none"}
        shapes.append(svg.node("path", d=frame.path(cells, pieces), **pen))
        if table.columns:
            y = bottom + 66 + 20 * number
            shapes.append(svg.node("path", d=f"M{_LEFT} {y - 4}h32", **pen))
            shapes.append(svg.label(svg.shortened(name, 54), _LEFT + 40, y))
    name = f"{up} against {terms.lowered(across)}"
    caption = f"{name}."
    if scale.of_base:
        caption += f" A percentage is drawn as that share of the {terms.lowered(across)}."
    if any(isinstance(cell, Unknown) for row in table.cells for cell in row):
        caption += " What is unknown has no line."
    height = bottom + 54
    if table.columns:
        height += 20 * len(series)  # for the legend
    return svg.picture(shapes, (_WIDTH, height), name, caption, "steps")


def _with_unit(title: str, unit: Unit | None) -> str:
    return svg.shortened(title, 60) + (f", in {unit.symbol}" if unit and unit.symbol else "")


def _bounds(axis: Axis) -> list[Quantity]:
    bands = [key for key in axis.keys if isinstance(key, Band)]
    bounds = [band.bound for band in bands if isinstance(band.bound, Quantity)]
    drawable = len(bands) == len(axis.keys) == len(bounds) + 1 >= _FEWEST_BANDS
    if not drawable or len({bound.unit for bound in bounds}) > 1:
        return []
    return sorted(set(bounds), key=lambda bound: bound.amount)


def _pieces(axis: Axis, bounds: Sequence[Quantity]) -> list[_Piece] | None:
    """The table itself says which row holds in the middle of each stretch."""
    inner = [float(bound.number) for bound in bounds]
    reach = inner[-1] - inner[0]
    if not reach > 0:
        return None
    start = 0.0 if 0 < inner[0] < 2 * reach else inner[0] - reach / 2
    edges = [start, *inner, inner[-1] + (inner[-1] - start) / 3]
    pieces = []
    for left, right in pairwise(edges):
        row = axis.find(Quantity.of(Decimal(repr((left + right) / 2)), bounds[0].unit))
        if row is None:
            return None
        pieces.append(_Piece(left, right, row))
    return pieces


def _series(table: LookupTable, terms: Terms) -> dict[str, tuple[Value, ...]]:
    """A line for each column that says anything; equal columns share one."""
    labels = key_labels(table.columns.keys) if table.columns else [""]
    name = terms.title(table.columns.name) if table.columns else ""
    groups: dict[tuple[str, ...], tuple[list[str], tuple[Value, ...]]] = {}
    for label, cells in zip(labels, zip(*table.cells, strict=True), strict=True):
        if not all(cell is None or isinstance(cell, Unknown) for cell in cells):
            groups.setdefault(tuple(map(describe, cells)), ([], cells))[0].append(spoken(label))
    return {f"{name} {listed(keys)}": cells for keys, cells in groups.values()}


def _scale(table: LookupTable, pieces: list[_Piece], base: Unit) -> _Scale | None:
    drawn = [
        (cell, x)
        for piece in pieces
        for cell in table.cells[piece.row]
        if cell is not None and not isinstance(cell, Unknown)
        for x in (piece.start, piece.end)
    ]
    if all(isinstance(cell, str) for cell, _ in drawn):
        names = dict.fromkeys(spoken(describe(cell)) for cell, _ in drawn)
        fits = all(len(name) <= 6 for name in names)
        return _Scale({name: at for at, name in enumerate(names, 1)}, None) if fits else None
    amounts = [cell for cell, _ in drawn if isinstance(cell, Quantity) and cell.amount >= 0]
    units = {cell.unit for cell in amounts}
    of_base = len(units) > 1 and {unit for unit in units if unit.kind != "ratio"} == {base}
    if len(amounts) < len(drawn) or not (of_base or len(units) == 1):
        return None
    scale = _Scale({}, base if of_base else amounts[0].unit, of_base)
    if not of_base:
        return scale._replace(ticks={number_text(c.number): float(c.number) for c in amounts})
    fixed = (cell.number for cell in amounts if cell.unit is base)
    ticks = {number_text(number): float(number) for number in fixed}
    highest = max(scale.height(cell, x) or 0.0 for cell, x in drawn)
    return scale._replace(ticks=ticks | {"": highest})


class _Frame:
    """Places values on the drawing."""

    def __init__(self, start: float, end: float, scale: _Scale, bottom: int) -> None:
        self.start, self.end, self.scale, self.bottom = start, end, scale, bottom
        self.highest = max(scale.ticks.values()) or 1.0

    def x(self, value: float) -> float:
        return _LEFT + (_RIGHT - _LEFT) * (value - self.start) / (self.end - self.start)

    def y(self, value: float) -> float:
        return self.bottom - (self.bottom - _TOP) * value / self.highest

    def axes(self, bounds: Sequence[Quantity]) -> Iterator[str]:
        yield svg.line(_LEFT, self.bottom, _RIGHT, self.bottom, opacity=0.5)
        ends = {18: 0.0, 30: 0.0}  # two lines of labels; one that fits on neither is left out
        for bound in bounds:
            x, text = self.x(float(bound.number)), typeset(number_text(bound.number))
            yield svg.line(x, _TOP, x, self.bottom + 4, opacity="0.15")
            if drop := next((d for d, end in ends.items() if x - 3.2 * len(text) >= end), None):
                yield svg.label(text, x, self.bottom + drop, "middle", font_size=11)
                ends[drop] = x + 3.2 * len(text)
        free = float(self.bottom + 1)
        for text, value in sorted(self.scale.ticks.items(), key=lambda tick: tick[1]):
            if text and (y := self.y(value)) <= free:
                yield svg.line(_LEFT - 4, y, _RIGHT, y, opacity="0.15")
                yield svg.label(typeset(text), _LEFT - 8, y + 4, "end", font_size=11)
                free = y - 11

    def path(self, cells: Sequence[Value], pieces: Sequence[_Piece]) -> str:
        commands, move = [], "M"
        for piece in pieces:
            for x in (piece.start, piece.end):
                height = self.scale.height(cells[piece.row], x)
                if height is not None:
                    commands.append(f"{move}{self.x(x):.1f} {self.y(height):.1f}")
                move = "M" if height is None else "L"
        return "".join(commands)
