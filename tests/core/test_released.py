"""What programs did with the records of release 0.1.0, beyond their listed fields."""

import fwbrules
from fwbrules import Period, Unknown


def test_a_value_or_a_book_is_copied_with_changes():
    assert Period(3, "month").replace(count=4) == Period(4, "month")
    assert Unknown().replace(reason="lost") == Unknown("lost")
    assert fwbrules.load("xetra").replace(title="Ours").title == "Ours"


def test_the_answer_of_an_impact_unpacks():
    book = fwbrules.load("xetra")
    row = {"liquidity_class": 2, "reference_price": "21.50"}
    found = fwbrules.impact(book.on("2020-02-03"), book.on("2020-02-04"), "max_spread", [row])
    outcome, text, failures, _, reason = found.rows[0].new
    assert (outcome, text, failures, reason) == ("answered", "3 %", (), None)
    assert found.rows[0].old._asdict()["text"] == "4 %"
