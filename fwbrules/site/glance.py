"""For each role, the figures and duties in force on one sheet to print."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import cast

from fwbrules.engine.rules import Rules
from fwbrules.loading.pages import REFERENCE, written_for
from fwbrules.model.bodies import Cases, Duty, Literal, Table
from fwbrules.model.roles import Roles
from fwbrules.prose import document as doc
from fwbrules.prose.document import Block, Group, Inline, Markdown, Paragraph, joined
from fwbrules.prose.terms import Terms
from fwbrules.site.book_words import glossary, summary
from fwbrules.site.cases import cases, table
from fwbrules.site.edition import Edition
from fwbrules.site.page import DISCLAIMER, DRAFT, READING, UNSEARCHED, Page, marked, small
from fwbrules.site.picker import picker
from fwbrules.site.spans import runs

_MOST_IN_A_LINE = 4  # rows of a table
_MOST_CASES = 6  # beyond this, a rule is a calculation


def glance_page(edition: Edition, role: str) -> Page:
    roles, (title, path) = Roles(edition.book), edition.role_pages[role]
    parts = []
    for topic, names in edition.topics.items():
        for days, blocks, _ in runs(edition.spans, partial(_topic, edition, roles, role, names)):
            parts += [days.part([Paragraph(topic, ["fwb-topic"]), *blocks])] * bool(blocks)
    also = "; ".join(t for other, t in roles.titles.items() if other in roles.held(role) - {role})
    sources = "; ".join(f"{mark} {source}" for source, mark in _marks(edition).items())
    page: list[Block] = [
        doc.Heading(1, title),
        f"{edition.book.title}." + f" This includes the duties of: {also}." * bool(also),
        *picker(edition, sorted(roles.concerning(role))),
        Group("div", {"class": "fwb-glance"} | UNSEARCHED, parts),
        small(f"Each title leads to the whole rule. Sources: {sources}. {DISCLAIMER}"),
    ]
    return Page(path, title, [*page, *glossary(edition, page)])


def _marks(edition: Edition) -> dict[str, str]:
    """A number for each source, which a line has no room to name."""
    titles = dict.fromkeys(text.citation.source.title for text in edition.book.texts)
    return {title: f"[{number}]" for number, title in enumerate(titles, 1)}


def _topic(
    edition: Edition, roles: Roles, role: str, names: Sequence[str], rules: Rules
) -> list[Block]:
    wanted = roles.concerning(role, {name: rules[name] for name in rules})
    blocks: list[Block] = []
    only_named: dict[str, list[Inline]] = {}
    quoted = set[str]()  # by the summaries so far, which show these figures already
    for name in (name for name in names if name in wanted):
        if absence := rules.absent.get(name):
            if absence.change.draft or absence.kind in ("pending", "no_text"):
                named = marked(edition.rule_link(name), DRAFT, absence.change.draft)
                only_named.setdefault(absence.label.capitalize(), []).append(named)
            continue
        rule, change, caveats = rules.version.texts[name]
        terms = Terms(edition.voice, rules, rule)
        told, grounds = list(_figures(terms)), [rule.grounds]
        if not told:  # a summary does not show which of its cases is a reading
            told, grounds = summary(edition, terms), list(rule.all_grounds())
            texts = written_for(edition.book, rule, edition.words.summaries)
            quoted.update(other for text in texts for _, other in REFERENCE.findall(text))
        elif isinstance(rule.body, Literal) and name in quoted and not (caveats or change.draft):
            continue
        marks = [DRAFT] * change.draft + [READING] * any(g.basis == "inferred" for g in grounds)
        if change.effective.day and any(caveat.code == "start_unknown" for caveat in caveats):
            marks.append(doc.Mark("Start unknown", "caveat"))
        link = doc.Link(rule.title, edition.href(name))
        if said := [_short(block) for block in told if block and not isinstance(block, doc.Html)]:
            line = said.pop(0) if isinstance(said[0], str | Markdown | tuple) else ""
            cited = small(f"{_marks(edition)[rule.citation.source.title]} {rule.citation.section}")
            blocks += [joined(" ", [(link, ":"), cast(Inline, line), *marks, cited]), *said]
        else:
            only_named.setdefault("Worked out case by case", []).append(joined(" ", [link, *marks]))
    return blocks + [small(f"{why}: ", joined("; ", own), ".") for why, own in only_named.items()]


def _figures(terms: Terms) -> Iterator[Block]:
    """A rule's duty or figures; nothing for a calculation."""
    rule, body = terms.rule, terms.rule.body
    if isinstance(body, Duty):
        yield body.text
    elif isinstance(body, Literal):
        yield Markdown(terms.figure(body.value, rule.id))
    elif isinstance(body, Table):
        yield from table(body, terms)
    elif isinstance(body, Cases) and len(body.cases) <= _MOST_CASES:
        answers = [case.body for case in body.cases]
        figures = (isinstance(a, Literal) and not isinstance(a.value, bool | str) for a in answers)
        if Table in map(type, answers) or all(figures):
            yield from cases(body, terms)


def _short(block: Block) -> Block:
    """A small table as a line."""
    match block:
        case Group(blocks=[doc.Grid(header=[key, _], rows=rows)]) if len(rows) <= _MOST_IN_A_LINE:
            told = ((label, ": ", doc.Styled(cell, "strong")) for label, cell in rows)
            return doc.Styled(key, "emphasis"), " ", joined("; ", told)
    return block
