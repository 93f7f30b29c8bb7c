"""What kind of thing a formula yields: a day is "before" another, but a price is "below" it."""

import ast
from datetime import date, time

from fwbrules.model.bodies import AllOf, Cases, Literal, Table
from fwbrules.model.formula import Formula
from fwbrules.prose.terms import Terms
from fwbrules.values.quantity import Quantity

_INPUT_KINDS = {"boolean": "truth", "date": "moment", "datetime": "moment", "text": "word"}
_RESULTS = {
    **dict.fromkeys(("multiple_of", "is_exchange_day"), "truth"),
    **dict.fromkeys(("date_of", "time_of", "next_day", "next_exchange_day"), "moment"),
    **dict.fromkeys(("after", "before", "last_day_of"), "moment"),
}


def kind_of(node: ast.expr, terms: Terms) -> str | None:
    """`truth`, `moment`, `word` or `number`, or None if that is open."""
    match node:
        case ast.BoolOp() | ast.Compare() | ast.UnaryOp(op=ast.Not()):
            return "truth"
        case ast.Constant():
            return _kind_of_value(node.value)
        case ast.IfExp():
            return kind_of(node.body, terms) or kind_of(node.orelse, terms)
        case ast.BinOp(op=ast.Add()):
            return kind_of(node.right, terms)
        case ast.Call(func=ast.Name(id=name), keywords=[]):
            return (
                kind_of(node.args[0], terms)
                if name in ("min", "max")
                else _RESULTS.get(name, "number")
            )
        case ast.Name(id=name) | ast.Call(func=ast.Name(id=name)):
            return _kind_of_name(name, terms)
    return "number"


def _kind_of_name(name: str, terms: Terms) -> str | None:
    if not terms.is_rule(name):
        declared = terms.declared(name)
        if declared and declared.choices:
            return _kind_of_value(declared.choices[0])
        return _INPUT_KINDS.get(declared.kind, "number") if declared else None
    if name not in terms.rules:
        body = terms.voice.last_texts[name].body
        return "truth" if isinstance(body, AllOf) else _kind_of_value(getattr(body, "value", None))
    rule = terms.rules[name]
    bodies = (
        [case.body for case in rule.body.cases] if isinstance(rule.body, Cases) else [rule.body]
    )
    for body in bodies:
        match body:
            case AllOf():
                return "truth"
            case Literal() if kind := _kind_of_value(body.value):
                return kind
            case Table() if kind := _kind_of_value(body.cells[0][0]):
                return kind
            case Formula() if kind := kind_of(body.tree, Terms(terms.voice, terms.rules, rule)):
                return kind
    return None


def _kind_of_value(value: object) -> str | None:
    kinds = {bool: "truth", str: "word", Quantity: "number", date: "moment", time: "moment"}
    return next((kind for type_, kind in kinds.items() if isinstance(value, type_)), None)
