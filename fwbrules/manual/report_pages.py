"""A page for each of the exchange's reports, from its layout."""

from fwbrules.prose.markup import code, escape, table
from fwbrules.prose.voice import listed
from fwbrules.site.edition import Edition
from fwbrules.site.page import READING, Page, blocks, mark
from fwbrules.xetra.reports import header_fields, layouts
from fwbrules.xetra.reports.layout import Column, Layout

_FOLDER, _ROOT = "reference/exchange-reports", "../.."
_UNCONFIRMED = (
    f"{mark('Unconfirmed', 'caveat')} The layout follows the exchange's description and has not "
    f"been compared with a real report. See [the guide to the reports]({_ROOT}/guides/reports.md)."
)
_WORDS = {
    "sponsor": "Designated Sponsors",
    "market_maker": "Market Makers",
    "equity": "equities",
    "etf": "ETFs",
    "etp": "ETPs",
}
_PERIODS = {"day": "day", "month": "month", None: ""}


def report_pages(xetra: Edition, rules_folder: str) -> list[Page]:
    """The list of all, then each. A column links to the rule that gives it, in `rules_folder`."""
    rows = [
        [
            f"[{layout.code}]({layout.code.lower()}.md)",
            escape(layout.title),
            str(len(layout.columns)),
        ]
        for layout in layouts().values()
    ]
    overview = blocks(
        "# Exchange reports",
        _UNCONFIRMED,
        table(["Report", "Content", "Columns"], rows, right=1),
        "## The head of each report",
        table(["Field", "Meaning"], ([code(n), escape(m)] for n, m in header_fields().items())),
    )
    return [
        Page(f"{_FOLDER}/index.md", "Exchange reports", overview),
        *(_page(layout, xetra, f"{_ROOT}/{rules_folder}") for layout in layouts().values()),
    ]


def _page(layout: Layout, xetra: Edition, rules_folder: str) -> Page:
    whom, what = (listed([_WORDS[w] for w in each]) for each in (layout.roles, layout.products))
    rows = [
        [
            str(number),
            code(column.name),
            _PERIODS[column.period],
            _meaning(column, xetra, rules_folder),
        ]
        for number, column in enumerate(layout.columns, 1)
    ]
    markdown = blocks(
        f"# {layout.code}: {escape(layout.title)}",
        f"For {whom}, in {what}. It has [the common head](index.md#the-head-of-each-report).",
        _UNCONFIRMED,
        table(["No.", "Column", "Covers", "Meaning"], rows),
    )
    return Page(f"{_FOLDER}/{layout.code.lower()}.md", layout.code, markdown)


def _meaning(column: Column, xetra: Edition, rules_folder: str) -> str:
    figure = column.figure
    parts = [escape(figure.meaning)]
    if figure.rule:
        title = escape(xetra.last_text(figure.rule).title)
        parts.append(f"Rule: [{title}]({rules_folder}/{xetra.href(figure.rule)}).")
    if figure.inferred:
        parts.append(f"{READING} {escape(figure.inferred)}")
    return " ".join(parts)
