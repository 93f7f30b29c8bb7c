"""The little SVG that the charts need. Text and attributes are always escaped."""

from fwbrules.prose.document import Html, html


def node(tag: str, *children: str, **attributes: object) -> str:
    """An element around `children`, which are SVG already.

    >>> node("rect", class_="bar", stroke_width=1.25)
    '<rect class="bar" stroke-width="1.2"></rect>'
    """
    written = {
        name.rstrip("_").replace("_", "-"): f"{value:.1f}" if type(value) is float else str(value)
        for name, value in attributes.items()
    }
    return html.element(tag, "".join(children), written)


def tooltip(text: str) -> str:
    return node("title", html.text(text))


def label(text: object, x: float, y: float, anchor: str = "start", **attributes: object) -> str:
    return node("text", html.text(text), x=x, y=y, text_anchor=anchor, **attributes)


def line(x1: float, y1: float, x2: float, y2: float, **attributes: object) -> str:
    return node("line", x1=x1, y1=y1, x2=x2, y2=y2, stroke="currentColor", **attributes)


def shortened(text: str, length: int) -> str:
    return text if len(text) <= length else text[: length - 1].rstrip() + "…"


def picture(shapes: list[str], size: tuple[int, int], name: str, caption: str, kind: str) -> Html:
    """A figure on one line, which Markdown leaves as it is. It takes the colour of the text."""
    width, height = size
    drawing = node(
        "svg",
        *shapes,
        viewBox=f"0 0 {width} {height}",
        width=width,
        role="img",
        aria_label=name,
        fill="currentColor",
        font_size=13,
    )
    parts = node("div", drawing), node("figcaption", html.text(caption))
    return Html(node("figure", *parts, class_=f"fwb-chart fwb-{kind}", data_search_exclude="true"))
