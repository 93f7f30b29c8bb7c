import pytest


@pytest.fixture
def tighten():
    """Edits the example book so that a spread of 0.40 EUR on 21.20 EUR fails in tier 2."""

    def edit(book):
        notice = book / "2024-notice-7.yaml"
        notice.write_text(notice.read_text("utf-8").replace("[1 %, 2 %]", "[1 %, 1.5 %]"), "utf-8")

    return edit


@pytest.fixture
def quotes(tmp_path):
    """A row of each outcome, and one before the book begins."""
    path = tmp_path / "quotes.csv"
    path.write_text(
        "date,tier,reference_price,bid,ask,size\n"
        "2024-06-03,2,21.50,21.20,21.60,200\n"
        "2024-06-03,1,21.50,21.20,21.40,200\n"
        "2023-06-01,2,0.50,0.49,0.51,2000\n"
        "2020-01-02,2,21.50,21.20,21.60,200\n"
        "2024-06-03,<b>7,21.50,21.20,21.60,200\n"
    )
    return path
