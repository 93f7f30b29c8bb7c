"""A small service: it follows a feed of quotes, and raises an alarm while there is time to act.

fwbrules export xetra --to python -o xetra_rules.py
python quote_alarm.py INSTRUMENTS QUOTES
"""

import csv
import sys
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import NamedTuple

import xetra_rules

import fwbrules

PATIENCE = timedelta(minutes=5)
"""How long an instrument may be without a valid quote before somebody is called."""
POLL = timedelta(minutes=5)


class Quote(NamedTuple):
    time: datetime
    isin: str
    bid: str | None
    bid_size: str | None
    ask: str | None
    ask_size: str | None


def feed(path: str) -> Iterator[Quote]:
    """Stands in for your own feed, by reading a log."""
    with open(path, newline="", encoding="utf-8") as log:  # noqa: PTH123
        for row in csv.DictReader(log):
            figures = (row[name] or None for name in ("bid", "bid_size", "ask", "ask_size"))
            yield Quote(datetime.fromisoformat(row["time"]), row["isin"], *figures)


class Alarm:
    """Tells of each outage, and of each caveat, once."""

    def __init__(self, monitor: fwbrules.Monitor) -> None:
        self.monitor = monitor
        self.told: dict[str, datetime] = {}
        self.caveats_told: set[fwbrules.Caveat] = set()

    def poll(self, at: datetime | None = None) -> None:
        for isin in self.monitor.isins(at or "today"):
            status = self.monitor.status(isin, at)
            if status.valid or not status.is_measured:
                continue
            if status.at - status.since >= PATIENCE and self.told.get(isin) != status.since:
                self.told[isin] = status.since
                self.tell(status)

    def tell(self, status: fwbrules.LiveStatus) -> None:
        why = status.reason or "; ".join(map(str, status.failures))
        print(f"{status.at:%Y-%m-%d %H:%M} {status.isin}: {why}")
        if status.time_missable is None:
            print("  It is not known how much the day can still lose.")
        elif status.time_missable < 0:
            print("  The day can no longer reach its minimum.")
        else:
            print(f"  The day can lose {status.time_missable // 60} more minutes.")
        for caveat in status.caveats:
            if caveat not in self.caveats_told:
                self.caveats_told.add(caveat)
                print(f"  Caveat, {caveat}")


def main(instruments: str, quotes: str) -> None:
    monitor = fwbrules.Monitor(xetra_rules.book(), instruments)
    alarm = Alarm(monitor)
    next_poll = None
    for quote in feed(quotes):
        if next_poll is None:
            next_poll = quote.time.replace(minute=0, second=0, microsecond=0)
            minimum = xetra_rules.on(quote.time.date()).min_continuous_rate(product="equity")
            print(f"A share needs a valid quote for {minimum.text} of the time.")
        while next_poll < quote.time:  # a live service calls poll() on a timer instead
            alarm.poll(next_poll)
            next_poll += POLL
        try:
            monitor.quote(
                quote.time,
                quote.isin,
                bid=quote.bid,
                bid_size=quote.bid_size,
                ask=quote.ask,
                ask_size=quote.ask_size,
            )
        except fwbrules.InputError as error:  # it changed nothing, so the service can go on
            print(f"{quote.time:%Y-%m-%d %H:%M} {quote.isin}: a quote was refused: {error}")


if __name__ == "__main__":
    main(*sys.argv[1:])
