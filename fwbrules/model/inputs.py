"""Inputs: what a book declares, and the one place where a caller's values are validated."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from numbers import Integral

from fwbrules.errors import InputError, excerpt, suggestion
from fwbrules.model.bodies import ON_AMOUNTS, Band
from fwbrules.model.source import Place
from fwbrules.values import numbers
from fwbrules.values.conversion import plain_number, to_quantity, unboxed
from fwbrules.values.dates import to_date, to_datetime
from fwbrules.values.frozen import FrozenDict
from fwbrules.values.literals import Unknown, Value, describe
from fwbrules.values.quantity import Quantity
from fwbrules.values.units import BARE, PLAIN, UNITS, Unit, common

_TRUTHS = {"true": True, "false": False}
_TRADED = UNITS["currency units"]
_BOUND_WORDS = {"from": "at least", "up to": "at most"}


@dataclass(frozen=True)
class Input:
    """A declared input. Two inputs are equal if they accept and mean the same."""

    name: str
    kind: str
    """`number`, `choice`, `boolean`, `date`, `datetime`, `text` or `list`."""
    place: Place = field(compare=False, repr=False)
    title: str = field(default="", compare=False, repr=False)
    note: str | None = field(default=None, compare=False, repr=False)
    units: tuple[Unit, ...] = (PLAIN,)
    bounds: tuple[Band, ...] = ()
    whole: bool = False
    choices: tuple[Value, ...] = ()
    fields: Mapping[str, "Input"] = FrozenDict()
    unique: str | None = None
    nullable: bool = False
    empty_fails: str | None = None
    """The condition that fails if a row of a table leaves this input empty, or gives it as 0."""
    has_default: bool = False
    default: Value = None
    timezone: str | None = field(default=None, compare=False, repr=False)

    @property
    def takes_none(self) -> bool:
        return self.nullable or (self.has_default and self.default is None)

    @property
    def accepts(self) -> str:
        """What it takes, in words, such as `EUR, above 0`."""
        if self.kind == "choice":
            what = "one of " + ", ".join(map(describe, self.choices))
        elif self.kind == "number":
            units = " or ".join(unit.symbol or "a number" for unit in self.units)
            limits = (str(band).removesuffix(f" {units}") for band in self.bounds)
            what = ", ".join([f"{units}, whole" if self.whole else units, *limits])
        elif self.kind == "list":
            what = "a list of {" + ", ".join(self.fields) + "}"
        else:
            what = "true or false" if self.kind == "boolean" else self.kind
        return f"{what}, or none" if self.nullable else what

    def parse(self, given: object) -> Value:
        """The caller's value, typed and validated. Raises `InputError`."""
        try:
            # The usual case in a trading system goes the shortest way.
            if (unit := self._bare_unit) and (number := plain_number(given)) is not None:
                return self._in_range(number, unit)
            return self._read(given)
        except ValueError as error:
            message = f"{self.name} {error} (got {excerpt(given)})"
            raise InputError(message, input=self.name) from None

    def _read(self, given: object) -> Value:
        if type(given) in (str, int) and given in self._by_spelling:
            return self._by_spelling[given]
        if isinstance(given, Unknown):
            return given
        if self.takes_none and self._means_none(given):
            return None
        match self.kind:
            case "choice":
                return self._choice(given)
            case "number":
                quantity = self._in_unit(to_quantity(given))
                return self._in_range(quantity.number, quantity.unit)
            case "boolean":
                return _boolean(given)
            case "date":
                return to_date(given, self.timezone)
            case "datetime":
                return to_datetime(given, self.timezone)
            case "text":
                return _text(given)
        return _entries(self, given)

    def _means_none(self, given: object) -> bool:
        if isinstance(given, str) and self.kind != "text":
            return given.strip().lower() in ("none", "null")
        return given is None

    def _in_unit(self, quantity: Quantity) -> Quantity:
        if quantity.unit is BARE and self._bare_unit:
            return Quantity.of(quantity.amount, self._bare_unit)
        for unit in self.units:
            if quantity.unit is not BARE and common(unit, quantity.unit):
                return Quantity(quantity.amount, unit)
        if self.units == (_TRADED,):
            # Only one currency may be named, so that no two can be mixed unnoticed.
            if quantity.unit is UNITS["EUR"]:
                return Quantity(quantity.amount, _TRADED)
            raise ValueError("must be in EUR, or a bare number in the trading currency")
        if self.units == (PLAIN,):
            raise ValueError("must be a number without a unit")
        wanted = " or ".join(unit.symbol for unit in self.units)
        raise ValueError(
            f"needs its unit, {wanted}" if quantity.unit is BARE else f"must be in {wanted}"
        )

    def _in_range(self, number: numbers.Number, unit: Unit) -> Quantity:
        if self.whole and not numbers.is_whole(number):
            raise ValueError("must be a whole number")
        for holds, bound, demand in self._limits[unit]:
            if not holds(number, bound):
                raise ValueError(demand)
        return Quantity(number, unit) if unit.is_base else Quantity.of(number, unit)

    @cached_property
    def _bare_unit(self) -> Unit | None:
        """The unit of a number that comes without one."""
        return self.units[0] if self.kind == "number" and len(self.units) == 1 else None

    @cached_property
    def _limits(self) -> dict[Unit, list[tuple[Callable[..., bool], numbers.Number, str]]]:
        """By unit, each bound as a test, a number, and the words for a value that fails it."""
        return {unit: [_limit(band, unit) for band in self.bounds_in(unit)] for unit in self.units}

    def bounds_in(self, unit: Unit) -> list[Band]:
        """The bounds of a number in `unit`. One that is written without a unit holds in each."""
        return [
            Band(band.side, Quantity.of(bound.amount, unit)) if bound.unit is BARE else band
            for band in self.bounds
            if isinstance(bound := band.bound, Quantity) and common(unit, bound.unit)
        ]

    @cached_property
    def _by_spelling(self) -> dict[object, Value]:
        """Each choice by its text, and a numeric one by its number too."""
        known: dict[object, Value] = {describe(choice): choice for choice in self.choices}
        known.update((c.amount, c) for c in self.choices if isinstance(c, Quantity))
        return known

    def _choice(self, given: object) -> Value:
        known = self._by_spelling
        if isinstance(given, str) and given.strip() in known:
            return known[given.strip()]
        try:
            quantity = to_quantity(given)
            if quantity.unit in (BARE, PLAIN) and quantity.amount in known:
                return known[quantity.amount]
        except ValueError:
            pass
        raise ValueError(f"must be {self.accepts}")


def _limit(band: Band, unit: Unit) -> tuple[Callable[..., bool], numbers.Number, str]:
    assert isinstance(band.bound, Quantity)
    demand = f"must be {_BOUND_WORDS.get(band.side, band.side)} {band.bound}"
    return ON_AMOUNTS[band.side], Quantity(band.bound.amount, unit).number, demand


def _boolean(given: object) -> bool:
    given = _TRUTHS.get(given.strip().lower()) if isinstance(given, str) else unboxed(given)
    if isinstance(given, bool):
        return given
    raise ValueError("must be true or false")


def _text(given: object) -> str:
    if isinstance(given, str | Integral) and not isinstance(given, bool) and str(given).strip():
        return str(given)
    raise ValueError("must be text")


def _entries(listed: Input, given: object) -> Value:
    """The entries of an input that is a list, each with its fields validated."""
    if not isinstance(given, Sequence) or isinstance(given, str | bytes):
        raise ValueError(f"must be {listed.accepts}")
    entries, seen = [], set()
    for number, item in enumerate(given, 1):
        try:
            entry = _entry(listed, item)
            if listed.unique:
                if (key := entry[listed.unique]) in seen:
                    raise InputError(f"{listed.unique} {excerpt(key)} is repeated")
                seen.add(key)
        except InputError as error:
            message = f"{listed.name}, entry {number}: {error}"
            raise InputError(message, input=listed.name) from None
        entries.append(entry)
    return tuple(entries)


def _entry(listed: Input, given: object) -> Mapping[str, Value]:
    if not isinstance(given, Mapping):
        raise InputError(f"must have the fields {', '.join(listed.fields)} (got {excerpt(given)})")
    for name in given:
        if name not in listed.fields:
            raise InputError(f"no field '{excerpt(name)}'{suggestion(str(name), listed.fields)}")
    entry = {}
    for name, declared in listed.fields.items():
        if name in given and not isinstance(given[name], Unknown):
            entry[name] = declared.parse(given[name])
        elif declared.has_default and name not in given:
            entry[name] = declared.default
        else:
            raise InputError(f"{name} is missing ({declared.accepts})")
    return FrozenDict(entry)
