"""Every generated page reads as if written for people, and a book's words change no answer."""

import re
import shutil
from pathlib import Path

import pytest

import fwbrules

EXAMPLES = Path(__file__).parents[2] / "examples"
SITES = {
    "xetra": ("xetra", ()),
    "fwb": ("fwb", ()),
    "stuttgart": ("stuttgart", ()),
    "mifid": ("mifid", ()),
    "own": (EXAMPLES / "example-book", ()),
    "draft": ("xetra", (EXAMPLES / "draft-circular.yaml",)),
}
BLEMISHES = {
    "identifier": r"\b(?!exchange_calendars library)[A-Za-z]\w*_\w+",
    "mangled name": r"QLP [as]\b|\b(?:qlp|etf|etp|xlm|isin|xetra|[ms]?dax|tecdax)\b(?![-.])"
    r"|\b(?:general|prime) [Ss]tandard|\bthe the\b|\b1 (?:trades|shares)",
    "nested bracket": r"\[[^\]\n]*\[",
    "ungrouped figure": r"(?<![\w./§-])\d{5,}(?![\w/-])|(?<![\d./§-])\d{4} (?:EUR|shares)",
    "identical answers": r"the answer is ([^\n]+?)\.(?: [^\n]*)?\n1\. Otherwise the answer is \1\.",
    "exception first": r"{#\w+}\s+(?:As shown here.*\s+{.*}\s+)?1\. If .*, the answer is unknown",
}


@pytest.mark.parametrize("site", SITES)
def test_no_page_has_a_blemish(pages, plain, site):
    found = []
    for path, page in pages(*SITES[site]).items():
        page = re.sub(r"<summary>For programmers.*?</details>", "", page, flags=re.S)
        page = re.sub(r"<script.*?</script>", "", page, flags=re.S)
        text = plain(re.sub(r"</(text|title)>", "\n", page))
        for kind, pattern in BLEMISHES.items():
            searched = text if "#" in pattern else re.sub(r"{#\w+}", "", text)
            found += ((path, kind, match[0]) for match in re.finditer(pattern, searched))
    assert not dict.fromkeys(found)
