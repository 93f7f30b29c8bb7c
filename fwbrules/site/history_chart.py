"""A book's history as a picture: a lane for each topic, a column for each version."""

from collections.abc import Iterator
from datetime import date, timedelta

from fwbrules.plurals import counted
from fwbrules.prose.document import Html
from fwbrules.site import svg
from fwbrules.site.edition import Edition
from fwbrules.site.spans import Span

_LANE, _TOP, _LEFT, _NARROWEST, _WIDTH = 24, 30, 220, 66, 720
_LAW, _DRAFT = "#1f6fb2", "#8e44ad"
_OPEN_END = 365  # days: the length that the last column stands for, at least


def timeline(edition: Edition) -> Html:
    book, spans = edition.book, edition.spans
    width = max(_NARROWEST, (_WIDTH - _LEFT) // len(spans))
    bottom = _TOP + _LANE * len(edition.topics)
    shapes = list(_gaps(edition, width, bottom))
    for lane, topic in enumerate(edition.topics):
        shapes.append(svg.label(svg.shortened(topic, 36), 0, _middle(lane) + 4, font_size=12))
    for column, span in enumerate(spans):
        shapes.extend(_column(edition, span, _LEFT + width * column, width, bottom))
    caption = (
        "A bar shows that a topic has rules in force, and a number how many of them are stated or "
        "repealed at that start. Each column is one version, however long it lasted."
    )
    caption += " Amendments are missing where it is shaded." * bool(book.gaps)
    caption += " Purple marks a draft." * bool(edition.draft_titles)
    size = (_LEFT + width * len(spans) + 2, bottom + 6)
    return svg.picture(shapes, size, f"Timeline of {book.title}", caption, "timeline")


def _middle(lane: int) -> int:
    return _TOP + _LANE * lane + _LANE // 2


def _column(edition: Edition, span: Span, x: int, width: int, bottom: int) -> Iterator[str]:
    first, last = span.days
    yield svg.node(
        "rect",
        class_="fwb-picked",
        data_from=first,
        data_to=last,
        fill="none",
        **{"x": x, "y": 4, "width": width, "height": bottom, "rx": 4},
    )
    yield svg.line(x, _TOP, x, bottom, opacity="0.15")
    yield svg.label("undated" if first == date.min else first, x + 4, _TOP - 10, font_size="10.5")
    touched = {
        name: change.draft
        for change in sorted(edition.book.changes, key=lambda change: change.draft)
        if edition.start(change.effective) == first
        for name in (*change.rules, *change.repeals)
    }
    if any(touched.values()):
        yield svg.label("Draft", x + 4, _TOP - 1, font_size=9, fill=_DRAFT, font_weight=700)
    for lane, (topic, names) in enumerate(edition.topics.items()):
        y = _middle(lane)
        pending = any(span.rules.absent[n].kind == "pending" for n in names if n not in span.rules)
        if pending or any(name in span.rules for name in names):
            yield svg.line(x, y, x + width, y, class_="fwb-bar", stroke_width=4, opacity="0.35")
        if count := len(drafted := [touched[name] for name in names if name in touched]):
            yield svg.node(
                "g",
                svg.tooltip(f"{topic}: {counted(count, 'rule')}" + ", in a draft" * any(drafted)),
                svg.node("circle", cx=x + 12, cy=y, r=9, fill=_DRAFT if any(drafted) else _LAW),
                svg.label(count, x + 12, y + 4, "middle", fill="#fff", font_size=11),
            )


def _gaps(edition: Edition, width: int, bottom: int) -> Iterator[str]:
    for gap in (gap for gap in edition.book.gaps if not gap.rules):
        left = _LEFT + width * _position(edition, gap.first, 0)
        right = _LEFT + width * _position(edition, gap.last, 1)
        title = svg.tooltip(str(gap))
        box = {"x": left, "y": _TOP, "width": max(right - left, 2.0), "height": bottom - _TOP}
        yield svg.node("rect", title, fill="#d98a00", opacity="0.18", **box)


def _position(edition: Edition, day: date, elapsed: int) -> float:
    """How many columns lie to the left of a day's start, or with `elapsed` 1 of its end."""
    for column, ((first, last), _) in enumerate(edition.spans):
        if day <= last:
            length = (last - first + timedelta(days=1)).days if last != date.max else _OPEN_END
            return column + min(max((day - first).days + elapsed, 0) / length, 1.0)
    return float(len(edition.spans))
