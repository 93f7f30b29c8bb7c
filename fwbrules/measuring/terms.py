"""What an obligation asks of one instrument on one day."""

import ast
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from string import digits
from typing import NamedTuple

from fwbrules.engine.answer import Answer, ask
from fwbrules.engine.book import Book
from fwbrules.engine.caveat import Caveat, draft, reading
from fwbrules.engine.rules import Rules
from fwbrules.errors import Error, InputError, Undetermined, excerpt, suggestion
from fwbrules.measuring.listings import Listing
from fwbrules.measuring.resolution import PERCENT_DECIMALS, PRICE_DECIMALS
from fwbrules.model.bodies import AllOf
from fwbrules.model.formula import Formula
from fwbrules.model.inputs import Input
from fwbrules.model.obligation import QUOTE_INPUTS, TRADING_DAY, Obligation
from fwbrules.model.roles import Roles
from fwbrules.values.literals import Unknown, Value, describe
from fwbrules.values.quantity import Quantity

Settled = tuple[tuple[str, Value], ...]
"""Inputs in a form that can be the key of a cache."""

ACCOUNT = "account"
"""The column that tells apart the quotes that a firm keeps in one instrument."""

_ANY_QUOTE = {"bid": 1, "ask": 2, "bid_size": 1, "ask_size": 1}


class SpreadLimit(NamedTuple):
    """The widest valid spread, in the fixed point of the field of `Totals` that sums its kind."""

    field: str
    scaled: Fraction


@dataclass(frozen=True, eq=False)
class QuotingTerms:
    """One obligation in one instrument, on every day that has the same rules."""

    listing: Listing
    """With the role in which the obligation binds it."""
    obligation: Obligation
    is_incidental: bool
    """It binds only a role that the instrument's own includes, and so has no row of its own."""
    inputs: Mapping[str, Value]
    """The listing's, for any rule. One that the files leave out is `Unknown`."""
    quote_rule: str
    """The rule to ask about a quote: `valid`, or the rule that `valid` merely applies."""
    quote_inputs: Mapping[str, Value]
    """Its inputs, with the limits that no quote moves already worked out."""
    auction_inputs: Settled
    limits: tuple[SpreadLimit | None, ...]
    """In a calm market, and in a stressed one."""
    caveats: tuple[tuple[Caveat, ...], ...]
    """Likewise: all that the validity of its quotes rests on."""
    doubt: str | None
    """Why it is not known whether the obligation applies."""
    answered: dict[object, Answer] = field(default_factory=dict, repr=False)
    """The days' answers by their figures, of which many repeat."""

    @property
    def isin(self) -> str:
        return self.listing.isin


class Scope:
    """Which obligations are measured, and in which instruments.

    `picked` are their ids, or none for all. With `role`, every instrument is in that role.
    `logged` names the inputs that come with each quote. An obligation of `incidental` is measured
    too where it binds only a role that the instrument's own includes.
    """

    def __init__(
        self,
        book: Book,
        picked: Collection[str] = (),
        role: str | None = None,
        logged: Collection[str] = (),
        incidental: Collection[str] = (),
    ) -> None:
        if not book.obligation_names:
            raise InputError(f"the book {book.name} states no obligations, so nothing is measured")
        for name in picked:
            if name not in book.obligation_names:
                known = ", ".join(sorted(book.obligation_names))
                hint = suggestion(excerpt(name), book.obligation_names) or f"; it has: {known}"
                raise InputError(f"no obligation '{excerpt(name)}' in {book.name}{hint}")
        roles = Roles(book)
        if role is not None and role not in roles.titles:
            known = " or ".join(roles.titles) or f"left out, as {book.name} has none"
            raise InputError(f"role must be {known} (got {excerpt(role)})")
        self.book, self.picked, self.role = book, tuple(picked), role
        self.logged, self.incidental = frozenset(logged), frozenset(incidental)
        self._held = {name: roles.held(name) for name in roles.titles}
        self._drafters: dict[object, _Drafter] = {}
        self._terms: dict[object, list[QuotingTerms]] = {}

    def under(self, book: Book) -> "Scope":
        picked = [name for name in self.picked if name in book.obligation_names]
        return Scope(book, picked, self.role, self.logged, self.incidental)

    def obligations(self, rules: Rules) -> list[Obligation]:
        """Those in force. Raises `Undetermined` if one awaits an event that has no date."""
        for name, change in rules.version.obligations.awaited.items():
            if not self.picked or name in self.picked:
                raise Undetermined(
                    f"the obligation {name} changes {change.effective}, and the event's date is "
                    f"not known; supply it as --event {change.effective.event}=DATE"
                )
        stated = rules.obligations.values()
        return [each for each in stated if not self.picked or each.id in self.picked]

    def role_of(self, listing: Listing, rules: Rules) -> str | None:
        """Where none of the book's is named, it is the first that an obligation binds."""
        bound = [role for each in rules.obligations.values() for role in each.binds or ()]
        if (role := self.role or listing.role) in self._held:
            return role
        if role is not None and len(set(bound)) > 1:
            known = " or ".join(self._held)
            raise InputError(f"the role of {listing.isin} must be {known} (got {excerpt(role)})")
        return bound[0] if bound else None

    def terms(self, rules: Rules, listings: Iterable[Listing]) -> list[QuotingTerms]:
        """For each listing in turn, those of each obligation that applies to it."""
        drafters = [self._drafter(rules, each) for each in self.obligations(rules)]
        day = rules.on if any(each.reads_the_day for each in drafters) else None
        shared = rules.version, rules.common_caveats, day
        found: list[QuotingTerms] = []
        for listing in listings:
            if (terms := self._terms.get((listing, shared))) is None:
                terms = self._terms[listing, shared] = list(self._new(rules, listing, drafters))
            found += terms
        return found

    def _drafter(self, rules: Rules, obligation: Obligation) -> "_Drafter":
        if (key := (rules.version, obligation.id)) not in self._drafters:
            self._drafters[key] = _Drafter(rules, obligation, self.logged)
        return self._drafters[key]

    def _new(
        self, rules: Rules, listing: Listing, drafters: list["_Drafter"]
    ) -> Iterator[QuotingTerms]:
        own = self.role_of(listing, rules)
        for drafter in drafters:
            name, binds = drafter.obligation.id, drafter.obligation.binds
            role, is_incidental = own, False
            if binds and own not in binds:
                role = next((each for each in binds if each in self._held.get(own or "", ())), None)
                is_incidental = name not in self.picked
                if role is None or (is_incidental and name not in self.incidental):
                    continue
            if terms := drafter.terms(rules, replace(listing, role=role), is_incidental):
                yield terms


def columns_read(book: Book) -> list[Input]:
    """The inputs that a log may have beside the quote itself, in any version of the book."""
    own = {*QUOTE_INPUTS, TRADING_DAY, book.measuring.stressed}
    found: list[Input] = []
    for rules in book.every_version():
        for obligation in rules.obligations.values():
            for rule in filter(None, (obligation.valid, obligation.counts)):
                found += (each for name, each in rules.inputs(rule).items() if name not in own)
    return list(dict.fromkeys(found))


def account_word(book: Book, logged: str) -> str:
    """The book's word for an account as it was logged, such as M for M1."""
    declared = book.inputs.get(ACCOUNT)
    if declared is None or not declared.choices:
        return logged
    choices = {describe(choice).upper(): describe(choice) for choice in declared.choices}
    if word := choices.get(logged.upper()) or choices.get(logged.upper().rstrip(digits)):
        return word
    raise InputError(f"{ACCOUNT} must be {declared.accepts} (got {excerpt(logged)})", input=ACCOUNT)


def conditions_of(rules: Rules, rule: str) -> list[str]:
    """The names of its conditions, if it is a list of them."""
    body = rules[rule].body if rule in rules else None
    return [each.name for each in body.conditions] if isinstance(body, AllOf) else []


def settled(rules: Rules, rule: str, inputs: Mapping[str, Value]) -> Settled:
    """Those of `inputs` that the rule can read."""
    return tuple((name, inputs[name]) for name in rules.inputs(rule) if name in inputs)


class _Drafter:
    """Draws up the terms of one obligation. It keeps what all instruments have in common."""

    def __init__(self, rules: Rules, obligation: Obligation, logged: frozenset[str]) -> None:
        self.obligation = obligation
        self._stressed = rules.book.measuring.stressed
        self._logged = logged
        self._per_quote = logged.union(QUOTE_INPUTS, filter(None, [self._stressed]))
        self._filled = obligation.filled.union(obligation.day.asked, obligation.month.asked)
        self._filled |= self._per_quote - logged
        self._declared: dict[str, Input] = {}
        for mention in (*obligation.mentions(), *rules.book.measuring.mentions()):
            self._declared |= rules.inputs(mention.rule)
        timed = obligation.start, obligation.end
        untimed = [each.rule for each in obligation.mentions() if each.rule not in timed]
        self.reads_the_day = any(TRADING_DAY in rules.inputs(rule) for rule in untimed)
        self._rule, self._replaced = _unfolded(rules, obligation.valid, self._per_quote)
        self._parameters = _parameters(rules, self._rule, self._per_quote)
        self._caveats = (
            *_caveats_of(rules, obligation),
            *rules.common_caveats,
            *_caveats_of_any_quote(rules, obligation, self._per_quote),
        )
        self._lacking: dict[frozenset[str], dict[str, Value]] = {}

    def terms(self, rules: Rules, listing: Listing, is_incidental: bool) -> QuotingTerms | None:
        obligation, inputs = self.obligation, self._inputs(rules, listing)
        applies = ask(rules, obligation.applies, inputs) if obligation.applies else Answer(True)
        if applies.value is False:
            return None
        quote_inputs, answers = self._quote_inputs(rules, inputs)
        shared = [*self._caveats, *listing.caveats, *applies.caveats]
        shared += (caveat for answer in answers for caveat in answer.caveats)
        markets: list[dict[str, Value]] = [{}]
        if self._stressed:
            markets = [{self._stressed: is_stressed} for is_stressed in (False, True)]
        limits, caveats = [], []
        for market in markets:
            limit = self._limit(rules, {**quote_inputs, **market})
            quoted = _caveats_of_a_quote(rules, self._rule, {**quote_inputs, **market})
            limits.append(_scaled(limit))
            caveats.append(tuple(dict.fromkeys((*shared, *limit.caveats, *quoted))))
        auction = settled(rules, obligation.auction.valid, inputs) if obligation.auction else ()
        return QuotingTerms(
            listing,
            obligation,
            is_incidental,
            inputs,
            self._rule,
            quote_inputs,
            auction,
            limits=(limits[0], limits[-1]),
            caveats=(caveats[0], caveats[-1]),
            doubt=applies.reason and f"it is not known whether it applies: {applies.reason}",
        )

    def _inputs(self, rules: Rules, listing: Listing) -> dict[str, Value]:
        """A list's column must not stand in for what is measured."""
        given = {name: value for name, value in listing.inputs.items() if name not in self._filled}
        if (names := frozenset(given)) not in self._lacking:
            self._lacking[names] = dict(self._not_given(rules, names))
        day: dict[str, Value] = {TRADING_DAY: rules.on} if self.reads_the_day else {}
        return {**self._lacking[names], **given, **day}

    def _not_given(self, rules: Rules, given: frozenset[str]) -> Iterator[tuple[str, Value]]:
        open_ = [name for name in self._declared if name not in given and name not in self._filled]
        derived = [name for name in open_ if name in rules.book.rule_names]
        for name in open_:
            if name in derived or self._declared[name].has_default:
                continue
            if instead := [rule for rule in derived if name in rules.inputs(rule)]:
                yield name, Unknown(f"the instruments give neither it nor {' or '.join(instead)}")
            else:
                yield name, Unknown("the instruments do not give it")

    def _quote_inputs(
        self, rules: Rules, inputs: Mapping[str, Value]
    ) -> tuple[dict[str, Value], list[Answer]]:
        """With the answers that went into them."""
        found, answers = dict(inputs), []
        for name, source in self._replaced.items():
            if source in rules.book.rule_names and source not in inputs:
                answers.append(ask(rules, source, inputs))
                value = answers[-1].exact
            else:
                value = inputs.get(source, self._declared[source].default)
            try:
                found[name] = rules.inputs(self._rule)[name].parse(value)
            except InputError as error:
                found[name] = Unknown(error.message)
        for name in self._parameters:
            if name not in found:
                answers.append(ask(rules, name, found))
                found[name] = answers[-1].exact
        return found, answers

    def _limit(self, rules: Rules, inputs: Mapping[str, Value]) -> Answer:
        rule = self.obligation.spread_limit
        if rule is None or not self._logged.isdisjoint(rules.inputs(rule)):
            return Answer()
        return ask(rules, rule, inputs)


def _unfolded(rules: Rules, rule: str, per_quote: frozenset[str]) -> tuple[str, dict[str, str]]:
    """If all that a rule does is `other(input=name, ...)`: the other, and each input's name.

    The conditions of the other rule then tell why time was lost.
    """
    if rule not in rules or rules[rule].requires:
        return rule, {}
    body = rules[rule].body
    call = body.tree if isinstance(body, Formula) else None
    if not (isinstance(call, ast.Call) and call.keywords and isinstance(call.func, ast.Name)):
        return rule, {}
    replaced = {}
    for keyword in call.keywords:
        if not isinstance(keyword.value, ast.Name) or keyword.arg not in rules.inputs(call.func.id):
            return rule, {}
        source = keyword.value.id
        read = rules.inputs(source) if source in rules.book.rule_names else ()
        if not per_quote.isdisjoint((keyword.arg, source, *read)):
            return rule, {}
        replaced[str(keyword.arg)] = source
    return call.func.id, replaced


def _parameters(rules: Rules, rule: str, per_quote: frozenset[str]) -> list[str]:
    """The outermost rules beneath `rule` that can be supplied, and that no quote moves."""
    texts = [rules[name] for name in (rule, *rules.dependencies(rule)) if name in rules]
    moved = per_quote.union(
        name for text in texts for _, names, _ in text.mentions() for name in names
    )
    fixed = [
        name
        for name in rules.dependencies(rule)
        if name in rules.inputs(rule)
        and moved.isdisjoint((*rules.inputs(name), *rules.dependencies(name)))
    ]
    beneath = {other for name in fixed for other in rules.dependencies(name)}
    return [name for name in fixed if name not in beneath]


def _caveats_of(rules: Rules, obligation: Obligation) -> Iterator[Caveat]:
    """Those of its own text."""
    if (change := rules.version.obligations.changes[obligation.id]).draft:
        yield draft(obligation.id, change)
    if obligation.basis == "inferred":
        yield reading(obligation.id, obligation.grounds)


def _caveats_of_any_quote(
    rules: Rules, obligation: Obligation, per_quote: frozenset[str]
) -> Iterator[Caveat]:
    """Those of the rules that read a quote, on whichever path it takes through them."""
    for top in filter(None, (obligation.valid, obligation.counts)):
        for name in (top, *rules.dependencies(top)):
            if name in rules and (name == top or not per_quote.isdisjoint(rules.inputs(name))):
                yield from rules.version.texts[name].caveats
                if not set(QUOTE_INPUTS).isdisjoint(rules.inputs(name)):
                    inferred = (g for g in rules[name].all_grounds() if g.basis == "inferred")
                    yield from (reading(name, grounds) for grounds in inferred)


def _caveats_of_a_quote(rules: Rules, rule: str, inputs: Mapping[str, Value]) -> tuple[Caveat, ...]:
    """Those of the limits that this instrument's quotes are held to."""
    quote = {name: figure for name, figure in _ANY_QUOTE.items() if name in rules.inputs(rule)}
    try:
        return ask(rules, rule, inputs, **quote).caveats
    except Error:  # the rule does not admit this quote
        return ()


def _scaled(answer: Answer) -> SpreadLimit | None:
    limit = answer.exact
    if not isinstance(limit, Quantity) or not limit.amount:
        return None
    if limit.unit.kind == "ratio":
        return SpreadLimit("percent_sum", Fraction(limit.amount) * 100 * 10**PERCENT_DECIMALS)
    return SpreadLimit("absolute_sum", Fraction(limit.amount) * 10**PRICE_DECIMALS)
