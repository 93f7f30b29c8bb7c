"""A page for each of the exchange's reports, from its layout."""

from fwbrules.model.roles import Roles
from fwbrules.prose.document import Block, Code, Grid, Heading, Inline, Link, Mark, joined
from fwbrules.prose.voice import Voice, listed
from fwbrules.reports import header_fields, layouts
from fwbrules.reports.layout import ReportColumn, ReportLayout
from fwbrules.site.edition import Edition
from fwbrules.site.page import READING, Page

_FOLDER, _ROOT = "reference/exchange-reports", "../.."
_UNCONFIRMED = (
    Mark("Unconfirmed", "caveat"),
    " The layout follows the exchange's description and has not been compared with a real report.",
    (" See ", Link("the guide to the reports", f"{_ROOT}/guides/reports.md"), "."),
)


def report_pages(xetra: Edition, rules_folder: str) -> list[Page]:
    """The list of all, then each. A column links to the rule that gives it, in `rules_folder`."""
    rows = [
        (Link(each.code, f"{each.code.lower()}.md"), each.title, str(len(each.columns)))
        for each in layouts().values()
    ]
    overview: list[Block] = [
        Heading(1, "Exchange reports"),
        _UNCONFIRMED,
        Grid(["Report", "Content", "Columns"], rows, right=1),
        Heading(2, "The head of each report"),
        Grid(["Field", "Meaning"], [[Code(name), what] for name, what in header_fields().items()]),
    ]
    return [
        Page(f"{_FOLDER}/index.md", "Exchange reports", overview),
        *(_page(layout, xetra, f"{_ROOT}/{rules_folder}") for layout in layouts().values()),
    ]


def _page(layout: ReportLayout, xetra: Edition, rules_folder: str) -> Page:
    whom = listed([Roles(xetra.book).titles[role] for role in layout.roles], "or")
    what = listed([Voice(xetra.book).words(each, "product") for each in layout.products], "or")
    rows = [
        (str(number), Code(each.name), each.period or "", _meaning(each, xetra, rules_folder))
        for number, each in enumerate(layout.columns, 1)
    ]
    head = Link("the common head", "index.md#the-head-of-each-report")
    blocks: list[Block] = [
        Heading(1, f"{layout.code}: {layout.title}"),
        (f"Role: {whom}. Product: {what}. The report has ", head, "."),
        _UNCONFIRMED,
        Grid(["No.", "Column", "Covers", "Meaning"], rows),
    ]
    return Page(f"{_FOLDER}/{layout.code.lower()}.md", layout.code, blocks)


def _meaning(column: ReportColumn, xetra: Edition, rules_folder: str) -> Inline:
    figure = column.figure
    parts: list[Inline] = [figure.meaning]
    if figure.rule:
        address = f"{rules_folder}/{xetra.href(figure.rule)}"
        parts.append(("Rule: ", Link(xetra.last_text(figure.rule).title, address), "."))
    if figure.inferred:
        parts += [READING, figure.inferred]
    return joined(" ", parts)
