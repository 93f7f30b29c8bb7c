"""What the pages of a measurement share: their style sheet, and tables whose cells have classes."""

from collections.abc import Iterable
from importlib.resources import files

from fwbrules.measuring.listings import Listing
from fwbrules.prose.document import Html, html

STYLE = files(__package__) / "pages.css"


def tag(name: str, text: object, kind: str = "", title: str = "", **attributes: str) -> str:
    """An element around plain text. `kind` is its class."""
    inner = html.inline(str(text))
    return html.element(name, inner, {"class": kind, "title": title, **attributes})


def cell(text: str, below: str = "", kind: str = "", title: str = "", **attributes: str) -> str:
    """A cell with a smaller line `below` its text."""
    inner = html.inline(text) + (tag("small", below) if below else "")
    return html.element("td", inner, {"class": kind, "title": title, **attributes})


def instrument(listing: Listing) -> str:
    """The first cell of an instrument's row: its ISIN, and its name."""
    name = tag("small", listing.name) if listing.name else ""
    return html.element("th", html.inline(listing.isin) + name, {"scope": "row"})


def table(kind: str, head: Iterable[Iterable[str]], body: Iterable[Iterable[str]]) -> Html:
    """`head` and `body` are rows of cells that are markup already."""
    parts = (
        html.element(part, "\n".join(html.element("tr", "".join(row)) for row in rows))
        for part, rows in (("thead", head), ("tbody", body))
    )
    inner = html.element("table", "".join(parts), {"class": kind})
    return Html(html.element("div", inner, {"class": "wide"}))
