"""For each role, the figures and duties in force on one sheet to print."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from fwbrules.engine.rules import Rules
from fwbrules.loading.pages import REFERENCE, written_for
from fwbrules.model.bodies import Cases, Duty, Literal, LookupTable
from fwbrules.model.roles import Roles
from fwbrules.prose import document as doc
from fwbrules.prose.document import Block, Group, Inline, Markdown, Paragraph, joined, markdown
from fwbrules.prose.terms import Terms
from fwbrules.site.days import runs
from fwbrules.site.edition import Edition
from fwbrules.site.page import (
    ADOPTED,
    DISCLAIMER,
    DRAFT,
    READING,
    START_UNKNOWN,
    UNSEARCHED,
    Page,
    marked,
    small,
)
from fwbrules.site.picker import picker
from fwbrules.site.rule_text import cases, certain_from, has_table, table
from fwbrules.site.words import glossary, linked, summary

_MOST_IN_A_LINE = 4  # rows of a table
_MOST_CASES = 6  # beyond this, a rule is a calculation
_MOST_WORDS = 1500  # in the Markdown of a full A4 page
_NOTHING = "The book has no rule for this role alone."

_Sheet = dict[str, list[Block]]
"""What one version of the book says to a role, by topic."""


def role_sheet(edition: Edition, role: str) -> Page:
    """What binds a role that this one includes is left to that role's page."""
    roles, own_page = Roles(edition.book), edition.role_pages[role]
    title = str(own_page.content)
    included = [other for other in roles.titles if other in roles.held(role) - {role}]
    sheets, shown = {}, set[str]()
    for _, rules in edition.versions:
        stated = {name: rules[name] for name in rules}
        theirs = (roles.concerning(other, stated) for other in included)
        own = roles.concerning(role, stated).difference(*theirs)
        own.update(*[rules.dependencies(name) for name in own if name in rules])
        sheets[rules.on] = _sheet(edition, rules, own)
        shown |= own
    parts = [part for topic in edition.topics for part in _dated_parts(edition, topic, sheets)]
    lead: list[Inline] = [f"{edition.book.title}."]
    if included:
        also = joined("; ", (edition.role_pages[other] for other in included))
        lead += [" The role is also bound by: ", also, "."]
    if wider := [other for other in roles.titles if role in roles.held(other) - {other}]:
        also = joined("; ", (edition.role_pages[other] for other in wider))
        lead += [" It is part of: ", also, "."]
    if introduction := edition.words.roles.get(role):
        lead += [" ", linked(edition, introduction)]
    cited = {text.citation.source.title for text in edition.book.texts if text.id in shown}
    sources = "; ".join(f"{n} {source}" for source, n in _marks(edition).items() if source in cited)
    page: list[Block] = [
        doc.Heading(1, title),
        tuple(lead),
        *picker(edition, sorted(shown)),
        Group("div", {"class": "fwb-glance"} | UNSEARCHED, parts or [_NOTHING]),
        small(f"Sources: {sources}. " if sources else "", DISCLAIMER),
    ]
    return Page(own_page.address, title, [*page, *glossary(edition, page)])


def _dated_parts(edition: Edition, topic: str, sheets: Mapping[date, _Sheet]) -> Iterator[Block]:
    """A topic as it stands on the sheet of each version."""
    for days, blocks, _ in runs(edition.versions, lambda rules: sheets[rules.on][topic]):
        if blocks:
            yield days.part(
                [Paragraph(doc.Link(topic, edition.topic_pages[topic]), ["fwb-topic"]), *blocks]
            )


def _marks(edition: Edition) -> dict[str, str]:
    """A number for each source, which a line has no room to name."""
    titles = dict.fromkeys(text.citation.source.title for text in edition.book.texts)
    return {title: f"[{number}]" for number, title in enumerate(titles, 1)}


def _sheet(edition: Edition, rules: Rules, wanted: set[str]) -> _Sheet:
    """Until the sheet fits a page, the calculations of least weight are only named."""
    topics = {topic: [n for n in names if n in wanted] for topic, names in edition.topics.items()}
    for least in range(3):
        sheet = {topic: _topic(edition, rules, names, least) for topic, names in topics.items()}
        if sum(len(markdown.render(blocks).split()) for blocks in sheet.values()) <= _MOST_WORDS:
            break
    return sheet


def _topic(edition: Edition, rules: Rules, names: Sequence[str], least: int) -> list[Block]:
    """An entry for each rule. A calculation whose weight is below `least` is only named."""
    blocks: list[Block] = []
    only_named: dict[str, list[Inline]] = {}
    quoted = set[str]()  # the rules whose figures the summaries so far show already
    for name in names:
        if absence := rules.absent.get(name):
            if absence.change.draft or absence.kind in ("pending", "no_text"):
                named = marked(edition.rule_link(name), DRAFT, absence.change.draft)
                only_named.setdefault(absence.label.capitalize(), []).append(named)
            continue
        rule, change, _ = rules.version.texts[name]
        terms = Terms(edition.voice, rules, rule)
        needs_a_mark = change.outside or certain_from(rules, name)
        if name in quoted and terms.filled_in(name) and not needs_a_mark:
            continue
        told = list(_figures(terms))
        marks = _warnings(terms, has_figures=bool(told))
        if not told:
            weight = _weight(terms) if name in quoted else _weight(terms) + 1
            fits = change.outside or weight >= least
            if not fits and name in quoted:
                continue
            if fits and not has_table(rule):
                told = summary(edition, terms)
                texts = written_for(edition.book, rule, edition.words.summaries)
                quoted.update(other for text in texts for _, other in REFERENCE.findall(text))
        link = doc.Link(rule.title, edition.href(name))
        if said := [_short(block) for block in told if block and not isinstance(block, doc.Html)]:
            cited = small(f"{_marks(edition)[rule.citation.source.title]} {rule.citation.section}")
            entry = [(link, ":"), *said, joined(" ", [*marks, cited])]
            blocks.append(Group("div", {"class": "fwb-entry"}, entry))
        else:
            only_named.setdefault("Worked out case by case", []).append(joined(" ", [link, *marks]))
    return blocks + [small(f"{why}: ", joined("; ", own), ".") for why, own in only_named.items()]


def _warnings(terms: Terms, has_figures: bool) -> list[doc.Mark]:
    """The marks of a whole entry. Figures mark their own cases, and a summary does not."""
    rule, rules = terms.rule, terms.rules
    marks = []
    if rules.version.texts[rule.id].change.draft:
        marks.append(DRAFT)
    elif rules.version.texts[rule.id].change.outside:
        marks.append(ADOPTED)
    grounds = [rule.grounds] if has_figures else rule.all_grounds()
    if any(each.basis == "inferred" for each in grounds):
        marks.append(READING)
    if certain_from(rules, rule.id):
        marks.append(START_UNKNOWN)
    return marks


def _weight(terms: Terms) -> int:
    """Of a calculation: 2 if it reads a figure, 1 if it reads a table, or else 0."""
    read = [terms.rules[name] for name in terms.rule.reads if name in terms.rules]
    if any(isinstance(r.body, Literal) and not isinstance(r.body.value, bool) for r in read):
        return 2
    return 1 if any(map(has_table, read)) else 0


def _figures(terms: Terms) -> Iterator[Block]:
    """A rule's duty or figures; nothing for a calculation."""
    rule, body = terms.rule, terms.rule.body
    if isinstance(body, Duty):
        yield body.text
    elif isinstance(body, Literal):
        yield Markdown(terms.figure(body.value, rule.id))
    elif isinstance(body, LookupTable):
        yield from table(body, terms)
    elif isinstance(body, Cases) and len(body.cases) <= _MOST_CASES:
        answers = [case.body for case in body.cases]
        figures = (isinstance(a, Literal) and not isinstance(a.value, bool | str) for a in answers)
        if LookupTable in map(type, answers) or all(figures):
            yield from cases(body, terms, brief=True)


def _short(block: Block) -> Block:
    """A small table as one line of text. Any other block stays as it is."""
    match block:
        case Group(blocks=[doc.Grid(header=[key, _], rows=rows)]) if len(rows) <= _MOST_IN_A_LINE:
            told = ((label, ": ", doc.Styled(cell, "strong")) for label, cell in rows)
            return doc.Styled(key, "emphasis"), " ", joined("; ", told), "."
    return block
