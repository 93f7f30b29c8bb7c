"""The page of a book's obligations: what is measured, and which rules judge the figures."""

from collections.abc import Iterator

from fwbrules.engine.rules import Rules
from fwbrules.prose.document import Block, Fold, Heading, Inline, Items, Mark, Markdown, web_link
from fwbrules.prose.obligations import provisions
from fwbrules.site.days import runs
from fwbrules.site.edition import AN_EVENT, AWAITING, MEASURED, TITLES, Edition
from fwbrules.site.page import Page, for_print, small
from fwbrules.site.picker import no_text_yet, picker
from fwbrules.site.rule_details import text_history
from fwbrules.site.rule_text import origin, remark
from fwbrules.site.words import glossary

_INTRODUCTION = (
    "An obligation says which quotes are valid, when they are measured, and which rules are put "
    "to a day's and a month's figures. Each link leads to the rule that holds the figure."
)


def obligations_page(edition: Edition) -> Page:
    title = TITLES[MEASURED]
    named = {mention.rule for each in edition.obligations.values() for mention in each.mentions()}
    blocks: list[Block] = [
        Heading(1, title),
        for_print(edition.book.title, title),
        _INTRODUCTION,
        *picker(edition, sorted(named)),
    ]
    for name in edition.obligations:
        blocks += _obligation(edition, name)
    return Page(MEASURED, title, [*blocks, *glossary(edition, blocks)])


def _obligation(edition: Edition, name: str) -> Iterator[Block]:
    """A part for each run of days on which it reads the same."""
    yield Heading(2, edition.headed(edition.obligations[name].title, [name]), name)
    texts = runs(edition.versions, lambda rules: list(_text(edition, rules, name)))
    for number, (days, text, _) in enumerate(texts):
        yield days.text(text, is_searched=number == 0)
    yield no_text_yet(edition)
    yield text_history(edition, name)


def _text(edition: Edition, rules: Rules, name: str) -> Iterator[Block]:
    in_force = rules.version.obligations
    if name in in_force.awaited:
        yield AWAITING, " This obligation changes on ", AN_EVENT, ". This is how it stood before."
    obligation = in_force.stated.get(name)
    if obligation is None:
        yield Mark("Not in force", "absent"), " The book states no such obligation for this day."
        return
    yield origin(edition, in_force.changes[name])
    said = provisions(obligation, rules, edition.voice)
    points: list[Inline] = [Markdown(each.sentence) for each in said if not each.is_technical]
    if not (obligation.start or obligation.end):
        points.append("The time measured is all that of continuous trading.")
    yield Items(points)
    yield remark(obligation.grounds, edition.voice)
    yield small("Source: ", web_link(obligation.citation, obligation.citation.source.url), ".")
    if technical := [Markdown(each.sentence) for each in said if each.is_technical]:
        yield Fold("How it is measured, in full detail", [Items(technical)])
