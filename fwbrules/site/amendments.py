"""The history of a book, and a page for each amendment with its diff."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta

from fwbrules.model.change import Amendment
from fwbrules.prose.markup import code, escape, link, table
from fwbrules.review import Diff, diff
from fwbrules.site.edition import HISTORY, Edition
from fwbrules.site.page import DRAFT, READING, REPEALED, Page, alternative, blocks, folded
from fwbrules.site.statement import statement

_FIGURE_IN_A_CELL = re.compile(r"(?<=\| )([\d.]+) (?=[\w%]+ \|)")


def amendment_pages(edition: Edition) -> list[Page]:
    """The list of all, then each, the latest first."""
    amendments = edition.amendments[::-1]
    rows = [
        [
            edition.when(amendment.effective),
            edition.amendment_link(amendment) + f" {DRAFT}" * amendment.draft,
            escape(", ".join(dict.fromkeys(change.title for change in amendment.changes))),
            str(len(amendment.rules) + len(amendment.repeals)),
        ]
        for amendment in amendments
    ]
    history = blocks(
        "# All amendments",
        "What each source did, the latest first. “By” marks a text whose start is unknown: it is "
        "certain only from that day.",
        table(["Start", "Source", "Topics", "Rules"], rows, right=1),
    )
    return [Page(HISTORY, "All amendments", history), *(_page(edition, a) for a in amendments)]


def _page(edition: Edition, amendment: Amendment) -> Page:
    title = f"{edition.when(amendment.effective)}: {amendment.source.title}"
    day = edition.start(amendment.effective)
    found = _diff(edition, amendment, day)
    markdown = blocks(
        f"# {escape(title)}",
        *_particulars(edition, amendment),
        "The book has no earlier text to compare this one with."
        if found is None
        else blocks(*_memo(edition, found, day)),
        "## The rules that it states" + " or repeals" * bool(amendment.repeals),
        table(["Rule", "Place in the source"], _provisions(edition, amendment, day)),
    )
    # A search is for the rule itself; the history lists the amendments' names.
    return Page(edition.amendment_page(amendment.changes[0]), title, markdown, "never")


def _memo(edition: Edition, found: Diff, day: date) -> Iterator[str]:
    """The diff's memo, with titles for its ids, and each rule's whole texts below its changes."""
    links = {f"[{code(n)}]({edition.href(n, day)})": n for n in edition.book.rule_names}
    any_link = re.compile("|".join(map(re.escape, links)))
    memo = found.to_markdown(title=False, link=lambda rule: edition.href(rule, day))
    texts = ""
    for block in _FIGURE_IN_A_CELL.sub("\\1\N{NO-BREAK SPACE}", memo).strip().split("\n\n"):
        if block.endswith("NAME=DATE). Then:"):  # the page has named the event, and has no options
            block = "The day of the event is not known. From that day on:"
        if block.startswith("#"):
            yield texts
            texts = ""
        # Below its heading, a rule's part opens with a link to it.
        if opening := any_link.match(block):
            name = links[opening[0]]
            yield f"[Go to the rule]({edition.href(name, day)}). Source{block[opening.end() :]}"
            texts = _whole_texts(edition, found, name)
        else:
            yield any_link.sub(lambda link: edition.rule_link(links[link[0]], day), block)
    yield texts


def _whole_texts(edition: Edition, found: Diff, name: str) -> str:
    happened = dict.fromkeys(found.new.book.events, date.min) | dict(found.new.events)
    sides = {"Before": found.old, "After": found.new.book.on(found.new.on, events=happened)}
    texts = [
        alternative(side, statement(edition, rules, name))
        for side, rules in sides.items()
        if name in rules
    ]
    return folded("The whole rule", blocks(*texts)) if texts else ""


def _particulars(edition: Edition, amendment: Amendment) -> Iterator[str]:
    source, effective = amendment.source, amendment.effective
    if amendment.draft:
        yield f"{DRAFT} This is a draft, and no part of the book."
    published = f", published {source.published}" if source.published else ""
    yield f"Source: {link(escape(source.title), source.url)}{published}."
    yield escape(source.note or "")
    if event := effective.event:
        yield f"It starts with this event: {escape(edition.book.events[event] or event)}"
    if effective.kind == "by":
        yield f"The start of this text is unknown. It is certain only from {effective.day}."
    notes = (
        f"{READING} " * (change.basis == "inferred") + escape(change.note)
        for change in amendment.changes
        if change.note
    )
    yield from dict.fromkeys(notes)


def _diff(edition: Edition, amendment: Amendment, day: date) -> Diff | None:
    """What this amendment alone did, although another may start on the same day."""
    book, names = edition.book, {*amendment.rules, *amendment.repeals}
    if amendment.draft:
        others = tuple(change for change in book.changes if change not in amendment.changes)
        earlier, eve = replace(book, changes=others), day
    else:
        # A draft would hide what the book's own amendment does.
        earlier = book = replace(book, changes=tuple(c for c in book.changes if not c.draft))
        if day == date.min:
            return None
        eve = day - timedelta(days=1)
    if earlier.first_day and eve < earlier.first_day:
        return None
    old = earlier.on(eve, events=edition.events)
    found = diff(old, book.on(day, events=edition.events))
    changes = tuple(change for change in found.changes if change.rule in names)
    remarks = tuple(remark for remark in found.remarks if remark.rule in names)
    if amendment.effective.kind == "by" and not (changes or remarks):
        return None
    return Diff(found.old, found.new, changes, remarks)


def _provisions(edition: Edition, amendment: Amendment, day: date) -> Iterator[list[str]]:
    for name, rule in amendment.rules.items():
        own = rule.citation.source == amendment.source
        place = escape(rule.citation.section if own else rule.citation)
        yield [edition.rule_link(name, day), place + f" {READING}" * (rule.basis == "inferred")]
    for name, repeal in amendment.repeals.items():
        place = f"{escape(repeal.citation.section)} {REPEALED}"
        yield [edition.rule_link(name, day), place]
