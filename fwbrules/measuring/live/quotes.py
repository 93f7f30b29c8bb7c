"""The book's verdict on one quote at a time."""

from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple

from fwbrules.engine.answer import Answer, ask
from fwbrules.engine.book import Book
from fwbrules.engine.rules import Rules
from fwbrules.errors import InputError, NotInForce, Undetermined, excerpt, suggestion
from fwbrules.measuring.listings import Listing
from fwbrules.measuring.terms import ACCOUNT, QuotingTerms, Scope, account_word, columns_read
from fwbrules.model.obligation import QUOTE_INPUTS
from fwbrules.values.conversion import to_quantity
from fwbrules.values.literals import Unknown, Value

GivenInputs = Mapping[str, object]
"""A quote's prices and sizes, and any further inputs that came with it."""


class QuoteJudge:
    """One instrument's terms, bound for quotes that come with the same further inputs."""

    def __init__(self, rules: Rules, terms: QuotingTerms) -> None:
        self.rules, self.terms = rules, terms
        read, stressed = rules.inputs(terms.quote_rule), rules.book.measuring.stressed
        self._unread = [name for name in QUOTE_INPUTS if name not in rules.book.input_names]
        self._markets: list[dict[str, Value]] = [
            {stressed: is_stressed} if stressed and stressed in read else {}
            for is_stressed in (False, True)
        ]
        self._is_valid = [
            rules.bind(terms.quote_rule, **_read_by(rules, terms.quote_rule, self._inputs(market)))
            for market in (False, True)
        ]
        self._counts = None
        self._counts_by_figures = False
        if rule := terms.obligation.counts:
            declared = rules.inputs(rule)
            lacking = Unknown("it was not given with the quote")
            open_ = {name: lacking for name, each in declared.items() if not each.has_default}
            self._counts = rules.bind(rule, **open_ | _read_by(rules, rule, terms.inputs))
            self._counts_by_figures = any(name in declared for name in QUOTE_INPUTS)
        self._plain_quotes_count: bool | None = None

    def counts(self, quote: GivenInputs | None, further: GivenInputs) -> bool:
        """Whether the event is to be heeded at all. A withdrawal has no figures to fail on."""
        if self._counts is None:
            return True
        try:
            if self._counts_by_figures:
                return quote is None or bool(self._counts(**self._known(quote)))
            if further:
                return bool(self._counts(**further))
            if self._plain_quotes_count is None:
                self._plain_quotes_count = bool(self._counts())
            return self._plain_quotes_count
        except (Undetermined, NotInForce) as error:
            raise InputError(f"it is not known whether the quote counts: {error}") from None

    def is_valid(self, quote: GivenInputs, stressed: bool) -> bool | None:
        """None if the rules do not say. Raises `InputError` for a figure that they refuse."""
        try:
            return self._is_valid[stressed](**self._known(quote)) is True
        except (Undetermined, NotInForce):
            return None

    def answer(self, quote: GivenInputs, stressed: bool) -> Answer:
        """The same verdict with its failures, or with the reason why there is none."""
        return ask(self.rules, self.terms.quote_rule, self._inputs(stressed), **self._known(quote))

    def validate_rest(self, figures: GivenInputs) -> None:
        """Raises `InputError` if what is left of a withdrawn quote is no price or size."""
        left = {name: each for name, each in figures.items() if not _is_empty_or_zero(each)}
        self.rules.parse(self.terms.quote_rule, self._known(left))

    def _inputs(self, stressed: bool) -> dict[str, Value]:
        return {**self.terms.quote_inputs, **self._markets[stressed]}

    def _known(self, quote: GivenInputs) -> GivenInputs:
        """Without the sizes, for a book that has no word for them."""
        if not self._unread:
            return quote
        return {name: each for name, each in quote.items() if name not in self._unread}


class StandingQuote(NamedTuple):
    figures: GivenInputs
    judge: QuoteJudge
    valid: bool | None


class QuoteJudges:
    """Finds the one obligation that is monitored in an instrument, and makes its judges."""

    def __init__(self, book: Book, obligation: str | None, role: str | None) -> None:
        self._book, self._role = book, role
        self._picked = [obligation] if obligation else []
        self._scopes = {frozenset[str](): Scope(book, self._picked, role)}
        self._further = {declared.name for declared in columns_read(book)} | {ACCOUNT}

    def judge(self, rules: Rules, listing: Listing, further: frozenset[str]) -> QuoteJudge | None:
        """For quotes that come with the `further` inputs; None if no obligation applies."""
        if further not in self._scopes:
            if unknown := sorted(further - self._further):
                hint = suggestion(unknown[0], [*QUOTE_INPUTS, *self._further])
                message = f"no rule on quotes reads the input '{excerpt(unknown[0])}'{hint}"
                raise InputError(message, input=unknown[0])
            self._scopes[further] = Scope(self._book, self._picked, self._role, further)
        terms = self._scopes[further].terms(rules, [listing])
        if len(terms) > 1:
            names = " and ".join(each.obligation.id for each in terms)
            raise InputError(f"{names} apply to {listing.isin}; pick one with obligation=")
        return QuoteJudge(rules, terms[0]) if terms else None

    def account_and_inputs(self, inputs: GivenInputs) -> tuple[str | None, dict[str, object]]:
        """The account as it was given, such as M1; and the inputs, with the book's word for it."""
        further = {name: value for name, value in inputs.items() if not _is_empty(value)}
        if (account := further.pop(ACCOUNT, None)) is None:
            return None, further
        written = str(account).strip()
        if ACCOUNT in self._book.input_names:
            further[ACCOUNT] = account_word(self._book, written)
        return written.upper(), further


def is_withdrawn(figures: GivenInputs) -> bool:
    """A price of 0 withdraws a quote. A size of 0 is left to the rule, as it is in a log."""
    return (
        _is_empty_or_zero(figures["bid"])
        or _is_empty_or_zero(figures["ask"])
        or _is_empty(figures["bid_size"])
        or _is_empty(figures["ask_size"])
    )


def _is_empty(given: object) -> bool:
    return given is None or (isinstance(given, str) and not given.strip())


def _is_empty_or_zero(figure: object) -> bool:
    """What is no number is neither, and the rule refuses it."""
    # The first three tests only spare nearly all prices the parsing.
    if type(figure) is Decimal:
        return not figure
    if type(figure) is str and "1" <= figure[:1] <= "9":
        return False
    if type(figure) in (float, int):
        return figure == 0
    try:
        return _is_empty(figure) or not to_quantity(figure).amount
    except ValueError:
        return False


def _read_by(rules: Rules, rule: str, inputs: Mapping[str, Value]) -> dict[str, Value]:
    return {name: inputs[name] for name in rules.inputs(rule) if name in inputs}
