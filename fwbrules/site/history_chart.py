"""A book's history as a picture: a lane for each topic, a column for each version."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta

from fwbrules.model.change import Change, Effective
from fwbrules.plurals import counted
from fwbrules.prose.document import Html
from fwbrules.prose.presentation import spoken
from fwbrules.site import svg
from fwbrules.site.days import DatedVersion
from fwbrules.site.edition import Edition, touched

_LANE, _TOP, _LEFT, _NARROWEST, _WIDTH = 24, 42, 220, 66, 720
_LAW, _DRAFT = "#1f6fb2", "#8e44ad"
_DASHES = {"stroke_dasharray": "3 2"}
_OPEN_END = 365  # days: the length that the last column stands for, at least


def timeline(edition: Edition) -> Html:
    book, versions = edition.book, edition.versions
    width = max(_NARROWEST, (_WIDTH - _LEFT) // len(versions))
    bottom = _TOP + _LANE * len(edition.subjects)
    shapes = list(_gaps(edition, width, bottom))
    for lane, topic in enumerate(edition.subjects):
        shapes.append(svg.label(svg.shortened(topic, 36), 0, _middle(lane) + 4, font_size=12))
    for column, version in enumerate(versions):
        shapes.extend(_column(edition, version, _LEFT + width * column, width, bottom))
    size = (_LEFT + width * len(versions) + 2, bottom + 6)
    return svg.picture(shapes, size, f"Timeline of {book.title}", _caption(edition), "timeline")


def _caption(edition: Edition) -> str:
    book = edition.book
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
    if book.gaps:
        caption += " Amendments are missing where it is shaded."
    if edition.draft_titles:
        caption += " Purple marks a draft."
    return caption


def _middle(lane: int) -> int:
    return _TOP + _LANE * lane + _LANE // 2


def _column(
    edition: Edition, version: DatedVersion, x: int, width: int, bottom: int
) -> Iterator[str]:
    first, last = version.days
    yield svg.node(
        "rect",
        class_="fwb-picked",
        data_from=first,
        data_to=last,
        fill="none",
        **{"x": x, "y": 4, "width": width, "height": bottom, "rx": 4},
    )
    changes = [c for c in edition.book.changes if edition.start(c.effective) == first]
    doubts = [_doubt(edition, change.effective) for change in changes]
    if all(doubts):
        yield svg.line(x, _TOP, x, bottom, **_DASHES)
    else:
        yield svg.line(x, _TOP, x, bottom, opacity="0.15")
    above = ["Draft" if c.draft else doubt for c, doubt in zip(changes, doubts, strict=True)]
    note = ", ".join(word for word in dict.fromkeys(above) if word)
    if any(doubts) and not all(above):  # other changes of that day have a certain start
        note += ", …"
    yield svg.label(svg.shortened(note, width // 4), x + 4, _TOP - 23, font_size=8.5)
    yield svg.label("undated" if first == date.min else first, x + 4, _TOP - 10, font_size="10.5")
    absent = version.rules.absent
    for lane, (topic, names) in enumerate(edition.subjects.items()):
        y = _middle(lane)
        bar = {"class_": "fwb-bar", "stroke_width": 4, "opacity": "0.35"}
        if any(absent[name].kind == "pending" for name in names if name in absent):
            yield svg.line(x, y, x + width, y, **bar, **_DASHES)
        elif any(name in version.rules or name in version.rules.obligations for name in names):
            yield svg.line(x, y, x + width, y, **bar)
        by_page: dict[str, list[Change]] = {}
        for change in changes:
            if touched([change]).intersection(names):
                by_page.setdefault(edition.amendment_link(change).address, []).append(change)
        for number, own in enumerate(by_page.values()):
            offset = 12 + number * min(20, (width - 12) // len(by_page))
            yield _dot(edition, topic, own, x + offset, y)


def _dot(edition: Edition, topic: str, changes: Sequence[Change], x: int, y: int) -> str:
    """How many of a topic's rules one source states or repeals, as a link to that source."""
    first = changes[0]
    count = len(touched(changes).intersection(edition.subjects[topic]))
    colour = _DRAFT if first.draft else _LAW
    if _doubt(edition, first.effective):
        circle = svg.node("circle", cx=x, cy=y, r=9, fill="#fff", stroke=colour, **_DASHES)
        ink = colour
    else:
        circle = svg.node("circle", cx=x, cy=y, r=9, fill=colour, stroke=colour)
        ink = "#fff"
    link = edition.amendment_link(first)
    source = f"{link.content}, a draft" if first.draft else link.content
    return svg.node(
        "a",
        svg.tooltip(
            f"{edition.when(first.effective)}: {source}. {topic}: {counted(count, 'rule')}"
        ),
        circle,
        svg.label(count, x, y + 4, "middle", fill=ink, font_size=11),
        href=link.address.replace(".md", ".html"),  # MkDocs rewrites no link in a drawing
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
    for column, ((first, last), _) in enumerate(edition.versions):
        if day <= last:
            length = (last - first + timedelta(days=1)).days if last != date.max else _OPEN_END
            return column + min(max((day - first).days + elapsed, 0) / length, 1.0)
    return float(len(edition.versions))
