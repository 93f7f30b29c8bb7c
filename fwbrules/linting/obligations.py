"""Faults of obligations: a rule that is gone or of the wrong kind, a figure in the wrong unit."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import time

from fwbrules.engine.inference import Kinds, what_rules_give
from fwbrules.engine.rules import Rules
from fwbrules.errors import Error, InputError, RulebookError
from fwbrules.linting.faults import KnownFaults
from fwbrules.linting.mismatches import kinds_in_words
from fwbrules.model.bodies import Duty
from fwbrules.model.inputs import Input
from fwbrules.model.obligation import MONTH_FIGURES, Feed, Mention, Obligation
from fwbrules.values.kinds import TIME, TRUTH
from fwbrules.values.literals import describe
from fwbrules.values.units import BARE, PLAIN, UNITS, Unit, common

_WANTED = {"yes/no": TRUTH, "time": TIME, "number": "a number"}
_FIGURE_UNITS = {
    "s": "a time in seconds",
    "%": "a percentage",
    "money": "an amount of money",
    "shares": "a number of shares",
    "count": "a plain number",
    "yes/no": TRUTH,
}


def obligation_faults(rules: Rules, known_faults: KnownFaults) -> Iterator[RulebookError]:
    """Those of the obligations in force, and of the book's settings for measuring."""
    gives = what_rules_give(rules.version)
    for obligation in rules.obligations.values():
        for mention in obligation.mentions():
            yield from _absent(obligation.id, mention, rules)
            yield from _wrong_kind(obligation.id, mention, rules, gives, known_faults)
        yield from _unfitting_figures(obligation, rules, gives)
        yield from _empty_window(obligation, rules, known_faults)
    if not rules.obligations:
        return
    for mention in rules.book.measuring.mentions():
        # An auction whose rule is gone is simply not held.
        if mention.key in ("excused", "timetable.continuous"):
            yield from _absent("measuring", mention, rules)
        yield from _wrong_kind("measuring", mention, rules, gives, known_faults)


def _absent(owner: str, mention: Mention, rules: Rules) -> Iterator[RulebookError]:
    absence = rules.absent.get(mention.rule)
    if absence is None:
        return
    named, change = f"{owner}.{mention.key} names {mention.rule}", absence.change
    if absence.kind == "repealed":
        repeal = f"{change.effective}, at {change.repeals[mention.rule].place}"
        advice = "" if owner == "measuring" else f"; restate or repeal {owner} with it"
        yield mention.place.fault(f"{named}, which is repealed ({repeal}){advice}")
    elif absence.kind == "not_yet" and not mention.key.startswith(("day.", "month.")):
        # An answer may come into force later, but nothing can be measured without these.
        yield mention.place.fault(f"{named}, which is not in force before {change.effective}")


def _wrong_kind(
    owner: str,
    mention: Mention,
    rules: Rules,
    gives: Mapping[str, Kinds],
    known_faults: KnownFaults,
) -> Iterator[RulebookError]:
    name = mention.rule
    if name not in rules or known_faults.rests_on_a_fault(rules, rules[name]):
        return
    named = f"{owner}.{mention.key} names {name}"
    if isinstance(rules[name].body, Duty):
        yield mention.place.fault(f"{named}, which is a duty in words and gives no answer")
    elif wanted := _WANTED.get(mention.kind):
        wrong = [k for k in gives[name] if ("a number" if isinstance(k, Unit) else k) != wanted]
        if wrong:
            found = kinds_in_words(wrong)
            yield mention.place.fault(f"{named}, which must give {wanted}, but gives {found}")


def _unfitting_figures(
    obligation: Obligation, rules: Rules, gives: Mapping[str, Kinds]
) -> Iterator[RulebookError]:
    fed = [*obligation.day.inputs.items(), *obligation.month.inputs.items()]
    if auction := obligation.auction:
        place = obligation.place_of("auction")
        for given, unit in ((auction.held, "yes/no"), (auction.delay, "s")):
            for declared in _declarations(given, obligation, rules) if given else ():
                if not _takes_figure(declared, unit):
                    figure = f"{_FIGURE_UNITS[unit]} for an auction"
                    yield place.fault(_clash(obligation, figure, declared))
    for name, feed in fed:
        for declared in _declarations(name, obligation, rules):
            if what := _unfitting(feed, declared, gives):
                yield feed.place.fault(_clash(obligation, what, declared))


def _clash(obligation: Obligation, what: str, declared: Input) -> str:
    return f"{obligation.id} gives {declared.name} {what}, but that input takes {declared.accepts}"


def _declarations(name: str, obligation: Obligation, rules: Rules) -> list[Input]:
    """How the book, and each rule that the obligation can reach, declares an input."""
    named = [each.rule for each in obligation.mentions() if each.rule in rules]
    reached = {*named, *(other for rule in named for other in rules.dependencies(rule))}
    scopes = [rules.book.inputs, *(rules[rule].inputs for rule in sorted(reached) if rule in rules)]
    return [inputs[name] for inputs in scopes if name in inputs]


def _unfitting(feed: Feed, declared: Input, gives: Mapping[str, Kinds]) -> str | None:
    """What a feed gives, in words, if the input cannot take that."""
    if feed.aggregate == "count":
        return None if _takes_figure(declared, "count") else "a number of days"
    if figure := MONTH_FIGURES.get(feed.name):
        fits = _takes_figure(declared, figure.unit)
        return None if fits else f"{feed.name}, {_FIGURE_UNITS[figure.unit]}"
    units = [kind for kind in gives.get(feed.name, ()) if isinstance(kind, Unit)]
    wrong = [unit for unit in units if not any(common(unit, own) for own in _units(declared))]
    return f"{feed.name}, which is {kinds_in_words(wrong)}" if wrong else None


def _units(declared: Input) -> Iterable[Unit]:
    return declared.units if declared.kind == "number" else ()


def _takes_figure(declared: Input, unit: str) -> bool:
    if unit == "yes/no":
        return declared.kind == "boolean"
    return any(_measures(own, unit) for own in _units(declared))


def _measures(own: Unit, unit: str) -> bool:
    """Whether the unit of an input is one in which a figure of that `unit` can be given."""
    is_time = own.dimension == UNITS["s"].dimension
    match unit:
        case "s":
            return is_time
        case "%":
            return own.kind == "ratio"
        case "money":
            return bool(own.dimension) and not is_time
    is_plain = own in (BARE, PLAIN)
    if unit == "shares":
        return is_plain or own.kind not in (None, "ratio")
    return is_plain


def _empty_window(
    obligation: Obligation, rules: Rules, known_faults: KnownFaults
) -> Iterator[RulebookError]:
    """A window whose times need no input is worked out: it must lie within a day, and be open."""
    times: dict[str, time] = {}
    for key, name in (("from", obligation.start), ("to", obligation.end)):
        if name is None or name not in rules:
            continue
        if known_faults.rests_on_a_fault(rules, rules[name]) or rules.missing(name):
            continue
        try:
            value = rules.answer(name, {}).exact
        except (InputError, RulebookError) as error:
            message = f"{obligation.id}.{key} cannot be worked out: {error.message}"
            yield obligation.place_of(key).fault(message)
        except Error:  # it is undetermined, or rests on a rule that is gone
            continue
        else:
            if isinstance(value, time):
                times[key] = value
    if len(times) == 2 and times["from"] >= times["to"]:
        window = f"from {describe(times['from'])} to {describe(times['to'])}"
        yield obligation.place_of("to").fault(f"{obligation.id} measures no time: it runs {window}")
