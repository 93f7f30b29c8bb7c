"""Links that lead out of `docs`, to files of the repository from which the site makes pages.

A page links to the file, so that the link works on a git host. The site links to what it made.
"""

import re
from posixpath import dirname, join, normpath, relpath

from fwbrules.loading.files import shipped_books

_IN_THE_SITE = {
    "CHANGELOG.md": "changelog.md",
    "fwbrules/exporting/schema.json": "export-schema.json",
    "fwbrules/loading/schema.json": "schema.json",
    "fwbrules/reports/layouts": "reference/exchange-reports/index.md",
    **{f"rulebooks/{name}": f"rules/{name}/index.md" for name in shipped_books()},
}
_LINK_UPWARDS = re.compile(r"(?<=\]\()\.\./[^)#]+")


def with_site_links(markdown: str, page: str) -> str:
    """
    >>> with_site_links("[EU](../../rulebooks/mifid), [start](../index.md)", "guides/eu-rules.md")
    '[EU](../rules/mifid/index.md), [start](../index.md)'
    """
    folder = dirname(page) or "."

    def in_the_site(link: re.Match[str]) -> str:
        made = _IN_THE_SITE.get(normpath(join("docs", folder, link[0])))
        return relpath(made, folder) if made else link[0]

    return _LINK_UPWARDS.sub(in_the_site, markdown)
