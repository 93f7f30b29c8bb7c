"""Every calculator of every book, under each of its texts, from empty to an answer.

The walk fills in only the fields that are in sight, and takes each choice of each list once.
"""

import re
from pathlib import Path

import pytest

WALK = Path(__file__).with_name("walk.js").read_text(encoding="utf-8")


@pytest.mark.parametrize("book", ["xetra", "fwb", "stuttgart", "mifid"])
def test_the_fields_in_sight_lead_to_an_answer(visit, site, book):
    page = visit("about:blank")
    faults, answers = [], 0
    for file in sorted((site / "rules" / book).glob("*.html")):
        text = file.read_text(encoding="utf-8")
        starts = set(re.findall(r'<section class="fwb-text" data-from="(.*?)"', text))
        if starts:
            page.goto(file.as_uri())
            found = page.evaluate(WALK, sorted(start.replace("0001", "2021") for start in starts))
            faults += found["faults"]
            answers += found["answers"]
    assert not faults, "\n".join(faults)
    assert answers > 40
