"""A rule's cases for a reader: the ordinary one first, and no answer twice."""

from collections.abc import Iterator

from fwbrules.model.bands import Band
from fwbrules.model.bodies import Axis, Case, Cases, Grounds, Literal, Table
from fwbrules.prose import sentences
from fwbrules.prose.document import Block, Grid, Group, Inline, Items, Markdown, joined, web_link
from fwbrules.prose.presentation import by_field, key_labels
from fwbrules.prose.terms import Terms
from fwbrules.prose.voice import Voice
from fwbrules.site.page import READING, marked, small
from fwbrules.site.step_chart import step_chart
from fwbrules.values.literals import Unknown
from fwbrules.values.quantity import Quantity


def remark(grounds: Grounds, voice: Voice) -> Inline:
    note = voice.note(grounds.note or "")
    if grounds.basis == "inferred":
        return READING, " ", note or "The source does not state this."
    return note


def with_grounds(sentence: str, grounds: Grounds, terms: Terms) -> Inline:
    """A case or a condition, followed by its own citation and its note."""
    own, general = grounds.citation, terms.rule.citation
    place = own.section if own.source == general.source else web_link(own, own.source.url)
    cited = small("– " * sentence.endswith("."), place) if own != general else ""
    return joined(" ", [sentence and Markdown(sentence), cited, remark(grounds, terms.voice)])


def cases(body: Cases, terms: Terms, brief: bool = False) -> Iterator[Block]:
    """`brief` leaves out each case's own citation and note, but not that it is a reading."""
    *others, last = body.cases
    tables = [case.body for case in others if isinstance(case.body, Table)]

    def answer(case: Case) -> str:
        if isinstance(case.body, Table):
            return f"in table {tables.index(case.body) + 1}" if case.body in tables else ""
        if isinstance(case.body, Literal):
            return terms.figure(case.body.value, terms.rule.id)
        return sentences.outcome(case.body, terms)

    def test(case: Case) -> str:
        return sentences.condition(case.when, terms) if case.when else ""

    def told(sentence: str, why: Grounds) -> Inline:
        short = marked(Markdown(sentence), READING, why.basis == "inferred")
        return short if brief else with_grounds(sentence, why, terms)

    # A case that answers as the last one does is there only for its grounds.
    twins: list[Case] = []
    while others and answer(others[-1]) == answer(last):
        twins.insert(0, others.pop())
    leads = [(f"Where {test(case)}:", case.grounds) for case in twins]
    leads.append((f"Unless {', or '.join(map(test, twins))}:" if twins else "", last.grounds))
    noted = [g for _, g in leads if (g.basis == "inferred" if brief else told("", g))]
    notes = [told(lead, why) for lead, why in leads if why in noted]
    then = ":" if brief else ", the answer is"
    items = [told(f"If {test(c)}{then} {answer(c)}.", c.grounds) for c in others]
    order = " The first that fits decides." * (len(others) > 1)
    if isinstance(last.body, Table) or all(map(_has_no_figure, others)):
        usual = Markdown(f"{'As a rule, the' if others else 'The'} answer is {answer(last)}.")
        first, *chart = table(last.body, terms) if isinstance(last.body, Table) else [usual]
        yield from (first, *notes)
        yield f"There are exceptions.{order}" * (len(others) > 1)
        yield from [Items(items, numbered=True)] if order else (("Exception: ", i) for i in items)
        yield from chart
    else:
        yield order.replace("first", "first case") * (len(others) > 1)
        otherwise = f"Otherwise{then.lstrip(',')} {answer(last)}."
        ending = told(otherwise, last.grounds)
        yield Items([*items, *([Markdown(otherwise), Items(notes)] if twins else [ending])], True)
    for number, found in enumerate(tables, 1):
        yield f"Table {number}:"
        yield from table(found, terms)


def _has_no_figure(case: Case) -> bool:
    return isinstance(case.body, Literal) and isinstance(case.body.value, Unknown | None)


def labels(axis: Axis, terms: Terms) -> list[str]:
    return [
        terms.voice.number(label) if isinstance(key, Band) else terms.words(key, axis.name)
        for key, label in zip(axis.keys, key_labels(axis.keys), strict=True)
    ]


def table(body: Table, terms: Terms) -> Iterator[Block]:
    rule, (fields, rows) = terms.rule, by_field(body)
    header: list[Inline] = [rule.title]
    if body.columns:
        title = terms.title(body.columns.name)
        header = [(f"{title} ", Markdown(label)) for label in labels(body.columns, terms)]
    elif fields:
        header = [Markdown(sentences.capitalised(terms.words(f, rule.id))) for f in fields]
    cells = [
        [Markdown(key), *(Markdown(terms.words(value, rule.id)) for value in row)]
        for key, row in zip(labels(body.rows, terms), rows, strict=True)
    ]
    has_figures = any(isinstance(cell, Quantity) for row in rows for cell in row)
    grid = Grid([terms.title(body.rows.name), *header], cells, right=len(header) * has_figures)
    number = [part for part in rule.parts() if isinstance(part, Table)].index(body)
    yield Group("div", {"data-table": f"{rule.id} {number}"}, [grid])  # for the calculator
    yield step_chart(body, terms)
