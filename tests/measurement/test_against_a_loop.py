"""Random days, against a loop that asks the single evaluator about every minute."""

import random
from itertools import groupby

import pytest

import fwbrules

DAY = "2025-11-03"  # from then on a sponsor's limit doubles in a stressed market
MINUTES = 40
PHASES = ["continuous"] * 4 + ["intraday_auction", "volatility_interruption", "suspended"]
QUOTES = ["20,400,20.30,400"] * 3 + ["20,400,20.90,400", "20,400,22,400", "20,5,20.30,5", ",,,"]
TERMS = {"liquidity_class": 2, "reference_price": "21.50", "domestic": True}


def latest(rows, minute):
    begun = [row for row in sorted(rows, key=lambda row: row[0]) if row[0] <= minute]
    return begun[-1][1:] if begun else None


def by_the_minute(rules, quotes, phases):
    valid, phase_of = [], []
    for minute in range(MINUTES):
        phase, stressed = latest(phases, minute) or ("closed", False)
        (quote,) = latest(quotes, minute) or (",,,",)
        given = dict(zip(("bid", "bid_size", "ask", "ask_size"), quote.split(","), strict=True))
        answer = given["bid"] and rules.evaluate(
            "valid_sponsor_quote", **TERMS, **given, stressed_market=stressed
        )
        valid.append(bool(answer))
        extends = phase == "volatility_interruption" and phase_of[-1:] == ["intraday_auction"]
        phase_of.append(phase_of[-1] if extends else phase)
    runs = [(phase, list(run)) for phase, run in groupby(range(MINUTES), phase_of.__getitem__)]

    def quoted(kind):  # valid from a minute after the start at the latest, and up to the end
        return [all(valid[m] for m in run[1:] or run) for phase, run in runs if phase == kind]

    trading = [valid[m] for m in range(MINUTES) if phase_of[m] == "continuous"]
    found = (trading, quoted("intraday_auction"), quoted("volatility_interruption"))
    return [(len(each), sum(each)) for each in found]


@pytest.mark.parametrize("seed", range(3))
def test_times_and_auctions_agree(measured, seed):
    dice, rules = random.Random(seed), fwbrules.in_force("xetra", on=DAY)
    isins = [f"E{number}" for number in range(30)]
    quotes, phases = {}, {}
    for isin in isins:
        quotes[isin] = [
            (dice.randrange(MINUTES), dice.choice(QUOTES)) for _ in range(dice.randrange(15))
        ]
        phases[isin] = [
            (dice.randrange(MINUTES), dice.choice(PHASES), dice.random() < 0.3) for _ in range(12)
        ]
        phases[isin].append((MINUTES, "closed", False))

    def table(rows):
        lines = ((f"00:{at:02}", isin, *rest) for isin in isins for at, *rest in rows[isin])
        return "\n".join(",".join(map(str, line)) for line in lines)

    days = measured(
        table(quotes),
        [DAY],
        phases="time,isin,phase,stressed\n" + table(phases),
        instruments="\n".join(f"{isin},2,21.50,scale,true" for isin in isins),
    ).days
    assert len(days) == len(isins)
    for day in days:
        totals = day.totals
        assert [
            (totals.effective_trading_time / 60, totals.quoting_time / 60),
            (totals.auctions, totals.auctions_quoted),
            (totals.volatility_interruptions, totals.volatility_interruptions_quoted),
        ] == by_the_minute(rules, quotes[day.isin], phases[day.isin])
