"""Numbers as people write them, and what each says about the file's decimal mark."""

import re
from decimal import Decimal
from typing import NamedTuple

from fwbrules.ceilings import NUMBER_DIGITS, NUMBER_EXPONENT

_SPACES = str.maketrans("\u00a0\u2007\u2009\u202f\u2019\u2212\u2013", "    '--")
_UNIT = r"[%€$£]|[^\W\d_]+\.?(?: [^\W\d_]+)?"
_NUMBER = re.compile(
    r"(?P<sign>[+-]?) ?(?:(?P<currency>[€$£]|[A-Z]{3}) *(?P<late_sign>[+-]?))?"
    r"(?P<digits>[0-9.,](?:[0-9.,']| (?=[0-9]))*)(?:[eE](?P<exponent>[+-]?[0-9]+))?"
    rf" *(?P<unit>{_UNIT})?"
)
_USUAL = re.compile(r"(0|[1-9][0-9]{0,17})(?:([.,])([0-9]{1,18}))?")
_DIGITS = {
    mark: re.compile(
        rf"(?P<whole>[0-9]*|[1-9][0-9]{{0,2}}(?P<gap>[{other} '])[0-9]{{3}}(?:(?P=gap)[0-9]{{3}})*)"
        rf"(?:[{mark}](?P<fraction>[0-9]*))?"
    )
    for mark, other in (".,", ",.")
}
_UNITS = {
    "€": "EUR",
    "eur": "EUR",
    "euro": "EUR",
    "$": "USD",
    "£": "GBP",
    "prozent": "%",
    "percent": "%",
    "per cent": "%",
    "bps": "bp",
    "stk": "shares",
    "stück": "shares",
}


class Numeral(NamedTuple):
    """A cell's canonical digits under each decimal mark that fits it, and its unit."""

    readings: dict[str, str]
    unit: str | None


def unit_name(text: str) -> str:
    return _UNITS.get(text.lower().rstrip("."), text)


def read_number(text: str) -> Numeral:
    """Every way to read `text`, or a `ValueError` that says what it must be.

    >>> read_number("1.000 €")
    Numeral(readings={'.': '1.000', ',': '1000'}, unit='EUR')
    """
    if usual := _USUAL.fullmatch(text):  # nearly every cell, so it is worth a short cut
        whole, mark, fraction = usual.groups()
        if not mark:
            return Numeral({".": whole, ",": whole}, None)
        if len(fraction) != 3 or len(whole) > 3 or whole == "0":
            return Numeral({mark: f"{whole}.{fraction}"}, None)
        decimal, thousands = f"{whole}.{fraction}", whole + fraction
        point, comma = (decimal, thousands) if mark == "." else (thousands, decimal)
        return Numeral({".": point, ",": comma}, None)
    return _read_unusual(text)


def _read_unusual(text: str) -> Numeral:
    if len(text) > 4 * NUMBER_DIGITS:
        raise ValueError(f"must be a number of at most {NUMBER_DIGITS} digits")
    found = _NUMBER.fullmatch(text.translate(_SPACES))
    if not found or (found["currency"] and found["unit"]) or (found["sign"] and found["late_sign"]):
        raise ValueError("must be a number")
    sign = "-" if "-" in (found["sign"], found["late_sign"]) else ""
    readings = {}
    for mark, pattern in _DIGITS.items():
        parts = pattern.fullmatch(found["digits"])
        if not parts or not (parts["whole"] or parts["fraction"]):
            continue
        if parts["gap"] and found["exponent"]:
            continue
        whole = parts["whole"].replace(parts["gap"], "") if parts["gap"] else parts["whole"]
        readings[mark] = sign + _plain(whole, parts["fraction"] or "", found["exponent"])
    if not readings:
        raise ValueError("must be a number")
    unit = found["currency"] or found["unit"]
    return Numeral(readings, unit_name(unit) if unit else None)


def _plain(whole: str, fraction: str, exponent: str | None) -> str:
    if len(whole) + len(fraction) > NUMBER_DIGITS:
        raise ValueError(f"must be a number of at most {NUMBER_DIGITS} digits")
    digits = (whole.lstrip("0") or "0") + ("." + fraction if fraction else "")
    if exponent is None:
        return digits
    if abs(int(exponent)) > NUMBER_EXPONENT:
        raise ValueError(f"must be a number with an exponent of at most {NUMBER_EXPONENT}")
    return f"{Decimal(f'{digits}e{exponent}'):f}"
