"""A Designated Sponsor's ratings: of one equity's month, and of the quarter over all (Guide §5)."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property

from fwbrules.engine.answer import Answer, ask
from fwbrules.engine.caveat import Caveat
from fwbrules.measuring.assessing import all_met
from fwbrules.measuring.gaps import Guess, withheld
from fwbrules.measuring.needs import input_figure
from fwbrules.measuring.periods import Month
from fwbrules.measuring.totals import mean, percent, shortened
from fwbrules.values.literals import Unknown

SPONSOR, MARKET_MAKER = "sponsor", "market_maker"
"""The book's two obligations."""
FEES = "fee_reimbursed"

_MONTHS = 3
_READING = Caveat(
    "inferred", "an equity counts as compliant if it met the requirements in each of the months"
)
_UNFINISHED = Caveat("unfinished", "the quarter's last month is not over")


class RatedMonth(Month):
    """A month with a sponsor's answers by name. Under any other obligation they are empty."""

    as_market_maker: "RatedMonth | None" = None
    """All the instrument's days of the month under the Market Maker's rules, if so measured."""

    @property
    def fee_reimbursed(self) -> Answer:
        return self.answers.get(FEES, Answer())

    @property
    def aqtb(self) -> Answer:
        return self.answers.get("aqtb", Answer())

    @property
    def atwsbs(self) -> Answer:
        return self.answers.get("atwsbs", Answer())

    @property
    def rating(self) -> Answer:
        return self.answers.get("single_rating", Answer())

    @cached_property
    def rated(self) -> Answer:
        """Whether the instrument is within the scope of the rating."""
        return self.at_its_word("rated") if self.obligation.id == SPONSOR else Answer()

    @property
    def bonus_time(self) -> Fraction | None:
        """The sum of the days' bonuses, each by that day's minimum size."""
        return input_figure(self, "bonus_time") if "bonus_time" in self.inputs else None


class Quarter:
    """`equities` holds the three months of each equity that is rated in all of them."""

    def __init__(self, quarter: str, months: Sequence[RatedMonth]) -> None:
        self.quarter, self.months = quarter, months
        self.rules = max(months, key=lambda month: month.date).rules
        self.fingerprint = self.rules.fingerprint
        self._months_measured = len({month.month for month in months})
        by_isin = defaultdict(list)
        for month in months:
            by_isin[month.isin].append(month)
        candidates = [
            three
            for three in by_isin.values()
            if len(three) == _MONTHS and all(m.rated.value or m.rated.reason for m in three)
        ]
        self._unsure = _first_reason((m, m.rated) for three in candidates for m in three)
        self.equities = [three for three in candidates if all(m.rated.value for m in three)]

    @cached_property
    def _compliance(self) -> list[bool | None]:
        return [_all([_met(month).value for month in three]) for three in self.equities]

    @property
    def compliant_share(self) -> Fraction | None:
        met = ([month.requirements_met.value for month in three] for three in self.equities)
        return self._share(list(map(_all, met)))

    @cached_property
    def mean_aqtb(self) -> Fraction | None:
        return self._mean([[month.aqtb for month in three] for three in self.equities])

    @cached_property
    def mean_atwsbs(self) -> Fraction | None:
        return self._mean([[month.atwsbs for month in three] for three in self.equities])

    @cached_property
    def enlight_share(self) -> Fraction | None:
        days = ([day for month in three for day in month.days] for three in self.equities)
        return self._share([all(d.listing.inputs.get("enlight") for d in each) for each in days])

    @cached_property
    def plus_share(self) -> Fraction | None:
        earned = ([m.at_its_word("plus_earned").value for m in three] for three in self.equities)
        return self._share(list(map(_all, earned)))

    def _share(self, verdicts: list[bool | None]) -> Fraction | None:
        return None if None in verdicts else percent(verdicts.count(True), len(verdicts))

    def _mean(self, answers: list[list[Answer]]) -> Fraction | None:
        if any(answer.reason for three in answers for answer in three):
            return None
        exact = mean([mean([answer.figure for answer in three]) for three in answers])
        return None if exact is None else shortened(exact)

    @cached_property
    def rating(self) -> Answer:
        """Under `strict`, it is undetermined if the quarter has a caveat that is not accepted."""
        rating = self._rating_despite_gaps
        return (
            rating if rating.value is None else self.months[0].unless_refused(rating, self.caveats)
        )

    @cached_property
    def _rating_despite_gaps(self) -> Answer:
        """Undetermined if a gap in the data of some month could change it."""
        rating = self._rating_at_its_word()
        gaps = [gap for month in self.months for gap in month.open_gaps]
        if rating.reason or not gaps:
            return rating
        codes = {gap.code for gap in gaps}
        for guess in Guess:
            filled = Quarter(self.quarter, [m.filled_in(guess, codes) for m in self.months])
            if filled._rating_at_its_word().exact != rating.exact:
                return withheld(rating, gaps)
        return rating

    @property
    def undetermined(self) -> tuple[str, ...]:
        return (f"rating: {self.rating.reason}",) if self.rating.reason else ()

    def _rating_at_its_word(self) -> Answer:
        if self._months_measured < _MONTHS:
            return Answer(reason=f"the logs cover only {self._months_measured} of its three months")
        if self._unsure or not self.equities:
            return Answer(reason=self._unsure)
        months = [month for three in self.equities for month in three]
        doubt = _first_reason((m, a) for m in months for a in (_met(m), m.aqtb, m.atwsbs))
        # Equities whose compliance is undetermined matter only if they could tip the balance.
        sure, possible = (
            self._compliance.count(True),
            len(self.equities) - self._compliance.count(False),
        )
        worst, best = (self._rating(count, doubt) for count in (sure, possible))
        return worst if worst.exact == best.exact else Answer(reason=doubt)

    def _rating(self, compliant: int, doubt: str | None) -> Answer:
        unknown = Unknown(doubt or "a month lacks the figure")
        names = ("mean_aqtb", "mean_atwsbs", "enlight_share", "plus_share")
        figures = {name: getattr(self, name) for name in names}
        return ask(
            self.rules,
            "quarterly_rating",
            {},
            compliant_share=percent(compliant, len(self.equities)),
            **{name: unknown if figure is None else figure for name, figure in figures.items()},
        )

    @cached_property
    def caveats(self) -> tuple[Caveat, ...]:
        months = [month for three in self.equities for month in three]
        own = [_READING] if months else []
        if any(month.remaining_days for month in months):
            own.append(_UNFINISHED)
        inherited = (caveat for month in months for caveat in month.caveats)
        return tuple(dict.fromkeys((*own, *self._rating_despite_gaps.caveats, *inherited)))

    def __repr__(self) -> str:
        return f"<Quarter {self.quarter}>"


def quarters_of(months: Iterable[RatedMonth]) -> Iterator[Quarter]:
    grouped = defaultdict(list)
    for month in months:
        if month.obligation.id == SPONSOR:
            grouped[f"{month.date.year}-Q{(month.date.month - 1) // _MONTHS + 1}"].append(month)
    return (Quarter(quarter, its_months) for quarter, its_months in grouped.items())


def _met(month: Month) -> Answer:
    return all_met(month.at_its_word(rule) for rule in month.verdicts)


def _all(verdicts: list[bool | None]) -> bool | None:
    if False in verdicts:
        return False
    return None if None in verdicts else True


def _first_reason(answers: Iterable[tuple[Month, Answer]]) -> str | None:
    return next((f"{m.isin} in {m.month}: {a.reason}" for m, a in answers if a.reason), None)
