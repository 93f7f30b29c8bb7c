"""Frankfurt's window for trading subscription rights (Exchange Rules §71(2))."""

from datetime import date

from fwbrules.model.procedures import Outcome, register
from fwbrules.values.calendar import Calendar
from fwbrules.values.period import Period


@register("subscription_rights_window")
def subscription_rights_window(
    period_start: date,
    period_end: date,
    prospectus_published: date,
    closed_days: Period,
    calendar: Calendar,
) -> Outcome:
    """The widest window allowed, or none if the period leaves no day for trading.

    >>> start, end, closed = date(2016, 7, 1), date(2016, 7, 15), Period(2, "exchange day")
    >>> subscription_rights_window(start, end, start, closed, Calendar("XETR")).value["last_day"]
    datetime.date(2016, 7, 13)
    """
    if closed_days.unit != "exchange day":
        raise ValueError(f"closed_days must be in exchange days (got {closed_days})")
    if prospectus_published >= period_start:
        first_day, since = calendar.shift(prospectus_published, 1), "after the prospectus"
    else:
        first_day, since = _open_day(calendar, period_start, 1), "of the subscription period"
    last_day = calendar.shift(_open_day(calendar, period_end, -1), -closed_days.count)
    steps = (
        f"Trading can start on {first_day}, the first exchange day {since}.",
        f"It must end by {last_day}, leaving out the period's last {closed_days}.",
    )
    if first_day > last_day:
        return Outcome(None, steps=(*steps, "That leaves no day for trading."))
    deleted = calendar.shift(last_day, -1)
    deletion = f"Limit orders are deleted at the close of the exchange day before, {deleted}"
    if deleted < first_day:
        deletion += ", which is before trading starts"
    return Outcome(
        {"first_day": first_day, "last_day": last_day, "limit_orders_deleted": deleted},
        steps=(*steps, f"{deletion}."),
    )


def _open_day(calendar: Calendar, day: date, direction: int) -> date:
    return day if calendar.is_open(day) else calendar.shift(day, direction)
