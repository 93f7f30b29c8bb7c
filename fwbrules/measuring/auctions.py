"""Whether a firm took part in an auction or a volatility interruption, and the day's counts."""

from collections.abc import Sequence
from typing import NamedTuple

from fwbrules.engine.answer import Answer, ask
from fwbrules.engine.compiled.bound import Bound
from fwbrules.engine.rules import Rules
from fwbrules.errors import Error
from fwbrules.measuring.terms import QuotingTerms, Settled
from fwbrules.measuring.timetable import AUCTION_KINDS, AuctionCall
from fwbrules.values.numbers import EXACT
from fwbrules.values.quantity import Quantity
from fwbrules.values.units import UNITS


class Participation(NamedTuple):
    """How an auction was quoted. `held` is None if the last quote's validity is undetermined."""

    auction: AuctionCall
    held: bool | None
    delay_ns: int
    least_delay_ns: int
    """The delay if every undetermined quote was valid."""


class AuctionJudge:
    """One obligation's rule of one day, bound once for all instruments that it treats alike."""

    def __init__(self, rules: Rules) -> None:
        self._rules = rules
        self._bound: dict[Settled, tuple[Bound, Answer]] = {}
        self._answers: dict[object, Answer] = {}

    def __call__(self, entry: Participation, terms: QuotingTerms, doubt: str | None) -> Answer:
        """There is no verdict if it hangs on a quote that is undetermined, for `doubt`."""
        if terms.obligation.auction is None:
            return Answer()
        if entry.held is None:
            return Answer(reason=doubt)
        judged = self._judged(terms, entry.held, entry.delay_ns)
        if entry.least_delay_ns == entry.delay_ns:
            return judged
        at_best = self._judged(terms, entry.held, entry.least_delay_ns)
        return judged if judged.value == at_best.value else Answer(reason=doubt)

    def _judged(self, terms: QuotingTerms, held: bool, delay_ns: int) -> Answer:
        key = terms.auction_inputs, held, delay_ns
        # Most auctions are quoted from their start, or not at their end.
        if (answer := self._answers.get(key)) is None:
            answer = self._answers[key] = self._judge(terms, held, delay_ns)
        return answer

    def _judge(self, terms: QuotingTerms, held: bool, delay_ns: int) -> Answer:
        test, inputs = terms.obligation.auction, terms.auction_inputs
        assert test
        try:
            if inputs not in self._bound:
                usual = auction_answer(self._rules, terms, True, 0)
                self._bound[inputs] = self._rules.bind(test.valid, **dict(inputs)), usual
            bound, usual = self._bound[inputs]
            return Answer(bound(**auction_figures(terms, held, delay_ns)), caveats=usual.caveats)
        except Error:  # the single evaluator says why
            return auction_answer(self._rules, terms, held, delay_ns)


def auction_answer(rules: Rules, terms: QuotingTerms, held: bool, delay_ns: int) -> Answer:
    """Whether the firm took part in an auction.

    `held`: a valid quote stood just before the price determination. `delay_ns`: from the start of
    the call until that unbroken run of valid quotes began.
    """
    if (test := terms.obligation.auction) is None:
        return Answer()
    return ask(
        rules, test.valid, dict(terms.auction_inputs), **auction_figures(terms, held, delay_ns)
    )


def auction_figures(terms: QuotingTerms, held: bool, delay_ns: int) -> dict[str, object]:
    test = terms.obligation.auction
    assert test
    figures: dict[str, object] = {test.held: held}
    if test.delay:
        figures[test.delay] = Quantity(EXACT.scaleb(delay_ns, -9), UNITS["s"])
    return figures


def auction_counts(calls: Sequence[AuctionCall], judged: Sequence[Answer]) -> dict[str, int | None]:
    """How many of each kind were held and quoted, by the names of the fields of `Totals`."""
    counts: dict[str, int | None] = {}
    pairs = [(call.phase, answer.value) for call, answer in zip(calls, judged, strict=True)]
    for name, phases in AUCTION_KINDS.items():
        verdicts = [verdict for phase, verdict in pairs if phase in phases]
        counts[name] = len(verdicts)
        counts[f"{name}_quoted"] = None if None in verdicts else verdicts.count(True)
    return counts
