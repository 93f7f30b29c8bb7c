"""A book's history as a picture: a lane for each topic, a column for each version."""

from collections.abc import Iterator
from datetime import date, timedelta

from fwbrules.model.change import Change, Effective
from fwbrules.plurals import counted
from fwbrules.prose.document import Html
from fwbrules.prose.presentation import spoken
from fwbrules.site import svg
from fwbrules.site.days import DatedVersion
from fwbrules.site.edition import Edition

_LANE, _TOP, _LEFT, _NARROWEST, _WIDTH = 24, 42, 220, 66, 720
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
        "repealed at that start. Each column is one version, however long it lasted. "
        "A number leads to its source."
    )
    starts = [amendment.effective for amendment in edition.amendments]
    if any(start.kind == "by" for start in starts):
        caption += (
            " Dashes with “by”: the start is unknown, and the text certain only from that day."
        )
    for start in dict.fromkeys(s for s in starts if s.event and s.event not in edition.events):
        caption += (
            f" Dashes from {start.day}: the change awaits this event, whose day is not known: "
        )
        caption += (book.events[start.event or ""] or spoken(start.event or "")).rstrip(".") + "."
    caption += " Amendments are missing where it is shaded." * bool(book.gaps)
    caption += " Purple marks a draft." * bool(edition.draft_titles)
    size = (_LEFT + width * len(spans) + 2, bottom + 6)
    return svg.picture(shapes, size, f"Timeline of {book.title}", caption, "timeline")


def _middle(lane: int) -> int:
    return _TOP + _LANE * lane + _LANE // 2


def _column(edition: Edition, span: DatedVersion, x: int, width: int, bottom: int) -> Iterator[str]:
    first, last = span.days
    yield svg.node(
        "rect",
        class_="fwb-picked",
        data_from=first,
        data_to=last,
        fill="none",
        **{"x": x, "y": 4, "width": width, "height": bottom, "rx": 4},
    )
    changes = [c for c in edition.book.changes if edition.start(c.effective) == first]
    doubts = {change: _doubt(edition, change.effective) for change in changes}
    above = dict.fromkeys("Draft" if change.draft else doubt for change, doubt in doubts.items())
    dashes = {"stroke_dasharray": "3 2"}
    is_unsure = all(doubts.values())
    yield svg.line(x, _TOP, x, bottom, **dashes if is_unsure else {"opacity": "0.15"})
    note = ", ".join(filter(None, above)) + ", …" * ("" in above and any(doubts.values()))
    yield svg.label(svg.shortened(note, width // 4), x + 4, _TOP - 23, font_size=8.5)
    yield svg.label("undated" if first == date.min else first, x + 4, _TOP - 10, font_size="10.5")
    for lane, (topic, names) in enumerate(edition.topics.items()):
        y = _middle(lane)
        pending = any(span.rules.absent[n].kind == "pending" for n in names if n not in span.rules)
        if pending or any(name in span.rules for name in names):
            style = {"class_": "fwb-bar", "stroke_width": 4, "opacity": "0.35"}
            yield svg.line(x, y, x + width, y, **style, **dashes if pending else {})
        by_page: dict[str, list[Change]] = {}
        for change in (c for c in changes if {*c.rules, *c.repeals}.intersection(names)):
            by_page.setdefault(edition.amendment_link(change).address, []).append(change)
        for number, (address, (change, *more)) in enumerate(by_page.items()):
            count = len({n for c in (change, *more) for n in (*c.rules, *c.repeals)} & {*names})
            cx = x + 12 + number * min(20, (width - 12) // len(by_page))
            colour = _DRAFT if change.draft else _LAW
            fill, ink = ("#fff", colour) if doubts[change] else (colour, "#fff")
            edge = dashes if doubts[change] else {}
            source = f"{edition.amendment_link(change).content}{', a draft' * change.draft}"
            when = edition.when(change.effective)
            yield svg.node(
                "a",
                svg.tooltip(f"{when}: {source}. {topic}: {counted(count, 'rule')}"),
                svg.node("circle", cx=cx, cy=y, r=9, fill=fill, stroke=colour, **edge),
                svg.label(count, cx, y + 4, "middle", fill=ink, font_size=11),
                href=address.replace(".md", ".html"),  # MkDocs rewrites no link in a drawing
            )


def _doubt(edition: Edition, start: Effective) -> str:
    """What stands above a day that is not known to be the start."""
    if start.event and start.event not in edition.events:
        return f"{spoken(start.event)}?"
    return {"by": "by", "unknown": "start unknown"}.get(start.kind, "")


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
