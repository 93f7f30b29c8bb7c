"""Every generated page reads as if written for people, and a book's words change no answer."""

import re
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
    "mangled name": r"QLP [as]\b|\b(?:qlp|etf|etp|xlm|isin|xetra|[ms]?dax|tecdax)\b(?![-.”])"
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


def test_the_ordinary_case_leads(pages, shown):
    spread = shown(pages("xetra")["quote-parameters.md"], "max_spread", "2021-01-08")
    assert spread.index("≥ 8.00 EUR") < spread.index("unknown")
    assert re.findall(r"{#(\w+)}", pages("xetra")["rating.md"])[0] == "single_rating"


def test_the_auction_page_decides_a_tie_and_explains_its_terms(pages, plain):
    page = plain(pages("stuttgart")["auction.md"])
    assert "if they are equally near, the one that leaves demand" in page
    assert "| QLP S | The bid and ask that the QLP sends" in page
    assert "mistrade" not in page


@pytest.mark.parametrize("name", ["xetra", "fwb", "stuttgart", "mifid"])
def test_a_shipped_book_introduces_each_topic_and_procedure_and_repeats_no_figure(pages, name):
    site = pages(name)
    text = Path(fwbrules.load(name).file).with_name("pages.yaml").read_text(encoding="utf-8")
    assert all(f"\n  {topic}:\n    introduction:" in text for topic in fwbrules.load(name).topics)
    assert not re.search(r"\d ?(%|EUR|bp|shares|s\b|(exchange )?day|month|year|minute)|\d:\d", text)
    for page in site.values():
        assert "A fixed procedure" not in re.sub(
            r"In full detail.*?</details>", "", page, flags=re.S
        )


WORDS = """
topics:
  Sizes: {introduction: "How <small> a [quote](valid_quote) may be.", rules: [min_size, size_cap]}
summaries:
  min_size: Volume over price, up to [the cap](size_cap).
  valid_quote: It is tight and large enough.
aliases: {min_size: [Mindestmenge]}
terms: {Volume: The value of a quote., Unused: Nothing.}
"""
DRAFT = """
source: {title: Notice 11/24}
effective: 2024-09-02
rules:
  size_cap: {title: Cap, cite: no. 1, value: 25000 shares}
  valid_quote: {title: The quote counts, cite: no. 2, all_of: {size: size >= min_size}}
  kill_switch: {title: Kill switch, cite: no. 3, new: true, duty: The firm has one.}
repeals: {record_retention: no. 4}
"""


@pytest.fixture
def worded(example_book):
    def write(words=WORDS):
        with (example_book / "book.yaml").open("a", encoding="utf-8") as book:
            book.write("pages: words.yaml\n")
        (example_book / "words.yaml").write_text(words, encoding="utf-8")
        return example_book

    return write


def test_an_own_book_has_words_too_and_its_pack_keeps_them(pages, shown, worded, cli, tmp_path):
    book, pack = worded(), tmp_path / "own.fwbook"
    cli("pack", book, "--output", pack)
    page = pages(pack)["sizes.md"]
    assert "How &lt;small> a [quote](quoting-handbook.md#valid_quote) may be." in page
    assert "up to the cap (1\u202f500 shares)" in shown(page, "min_size", "2024-01-02")
    assert ("Mindestmenge" in page, "*[Volume]:" in page, "Unused" in page) == (True, True, False)
    assert fwbrules.lint(book) == []


def test_words_change_no_fingerprint_and_a_broken_file_stops_no_answer(example_book, worded):
    before = fwbrules.in_force(example_book, on="2024-01-02").fingerprint
    assert fwbrules.in_force(worded("topics: ["), on="2024-01-02").fingerprint == before


def test_a_change_may_be_called_pages(example_book):
    (example_book / "2024-notice-7.yaml").rename(example_book / "pages.yaml")
    assert "record_retention" in fwbrules.load(example_book).rule_names


def test_an_own_book_is_not_named_after_its_files(example_book):
    book = fwbrules.load(example_book)
    assert list(book.topics) == ["Quoting Handbook", "Notice 7/24"]
    (caveat,) = book.on("2025-06-02").evaluate("size_cap").caveats
    assert "Example venue" in str(caveat)


@pytest.mark.parametrize(
    ("words", "fault"),
    [
        ("sumaries: {}", "words.yaml:1: the file has the unknown key 'sumaries'"),
        ("aliases:\n  min_sise: [x]", "words.yaml:2: names the unknown rule 'min_sise'; did you"),
        ("steps:\n  min_size:\n  - A [cap](cap).", "words.yaml:3: names the unknown rule 'cap'"),
        ("summaries: {min_size: {2020-01-01: x}}", "no text of 'min_size' is effective on 2020"),
        ("topics: {A: {rules: [min_size, min_size]}}", "lists 'min_size' a second time"),
        ("- a list", "must be a mapping"),
        ("", "words.yaml:1: is empty"),
    ],
)
def test_a_fault_in_the_words_is_named(pages, worded, words, fault):
    book = worded(words)
    assert [fault in str(each) for each in fwbrules.lint(book)] == [True]
    with pytest.raises(fwbrules.RulebookError, match=re.escape(fault)):
        pages(book)


def test_a_draft_never_shows_as_law_or_under_outdated_words(pages, shown, plain, worded, tmp_path):
    (draft := tmp_path / "notice.yaml").write_text(DRAFT, encoding="utf-8")
    site, day = pages(worded(), (draft,)), "2024-09-02"
    assert "the cap (25\u202f000 shares Draft)" in shown(site["sizes.md"], "min_size", day)
    assert "## Largest size that is ever required" in site["sizes.md"]
    assert "tight and large" in shown(site["quoting-handbook.md"], "valid_quote", "2024-09-01")
    assert "tight and large" not in shown(site["quoting-handbook.md"], "valid_quote", day)
    assert "This repeal is not law" in shown(site["notice-7-24.md"], "record_retention", day)
    assert "## Draft: Kill switch" in site["notice-11-24.md"]
    assert "This rule is not law" in shown(site["notice-11-24.md"], "kill_switch", "2024-09-01")
    assert "Notice 11/24 Draft" in plain(site["limits.md"])
    assert "Notice 11/24" in site["index.md"].split("## Topics")[0]


def test_the_13th_ordinance_and_its_rules_do_not_read_like_code(pages, plain):
    site = pages("fwb")
    page = plain(site["fwb-exchange-rules-13th-amendment-ordinance.md"])
    assert (
        "then the midpoint price is at least the limit of the hidden part "
        "(at most, if the side of the order is buy)"
    ) in page
    assert "A new case. If" in page
    lead = page.partition("## Stage 2")[2].partition("### Changed")[0]
    assert re.findall(r"(.*)The 13th Ordinance reprints §§82a", lead) == ["Reading "]
    assert "place of execution: the Best Service provider," in plain(site["best-service.md"])
