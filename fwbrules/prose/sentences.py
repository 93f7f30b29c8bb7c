"""Formulas as English sentences. Square brackets group what words alone would leave open."""

import ast
from typing import Any

from fwbrules.model.formula import Formula
from fwbrules.prose.kinds import kind_of
from fwbrules.prose.presentation import spoken
from fwbrules.prose.terms import DENIAL, Terms
from fwbrules.prose.voice import listed
from fwbrules.values.quantity import Quantity

# For amounts, and for days and times.
_RELATIONS: dict[type[ast.cmpop], tuple[str, str]] = {
    ast.Eq: ("is", "is"),
    ast.NotEq: ("is not", "is not"),
    ast.Lt: ("is below", "is before"),
    ast.LtE: ("is at most", "is no later than"),
    ast.Gt: ("is above", "is after"),
    ast.GtE: ("is at least", "is no earlier than"),
    ast.In: ("is among", "is among"),
    ast.NotIn: ("is not among", "is not among"),
}
_OPPOSITES: dict[type[ast.cmpop], type[ast.cmpop]] = {
    ast.NotEq: ast.Eq,
    ast.Is: ast.IsNot,
    ast.NotIn: ast.In,
}
_ARITHMETIC = {ast.Add: "plus", ast.Sub: "minus", ast.Mult: "times", ast.Div: "divided by"}
_FUNCTIONS = {
    "abs": "the size of {0}, whatever its sign",
    "ceil": "{0}, rounded up to a whole number",
    "floor": "{0}, rounded down to a whole number",
    "amount": "{0} (a percentage is of {1})",
    "multiple_of": "{0} is a whole multiple of {1}",
    "date_of": "the day of {0}",
    "time_of": "the clock time of {0}",
    "next_day": "the day after {0}",
    "after": "{0} plus {1}",
    "before": "{0} minus {1}",
    "last_day_of": "the last day of {1}, starting with {0}",
    "next_exchange_day": "the first exchange day after {0}",
    "is_exchange_day": "{0} falls on an exchange day",
}
_EXTREMES = {
    ("min", False): ("smaller", "smallest"),
    ("max", False): ("larger", "largest"),
    ("min", True): ("earlier", "earliest"),
    ("max", True): ("later", "latest"),
}


def condition(formula: Formula, terms: Terms) -> str:
    """A yes/no formula as a clause, to follow "if"."""
    return _Speaker(terms).clause(formula.tree)


def requirement(formula: Formula, terms: Terms) -> str:
    """A yes/no formula as a clause that stands alone, and so may itself begin with "if"."""
    return _Speaker(terms).requirement(formula.tree)


def outcome(formula: Formula, terms: Terms) -> str:
    """What any formula yields."""
    speaker = _Speaker(terms)
    if kind_of(formula.tree, terms) == "truth" and not isinstance(formula.tree, ast.Constant):
        yes, no = terms.figure(True), terms.figure(False)
        return f"{yes} if {speaker.clause(formula.tree)}; otherwise {no}"
    return speaker.value(formula.tree)


def argument(formula: Formula, terms: Terms) -> str:
    """What a procedure is given."""
    speaker = _Speaker(terms)
    if kind_of(formula.tree, terms) == "truth" and not isinstance(formula.tree, ast.Constant):
        return f"whether {speaker.clause(formula.tree)}"
    return speaker.value(formula.tree)


class _Speaker:
    def __init__(self, terms: Terms) -> None:
        self.terms, self.grouped = terms, terms.voice.grouped

    def requirement(self, node: ast.expr) -> str:
        match node:
            case ast.BoolOp(op=ast.Or(), values=[first, then]) if premise := _affirmed(first):
                return f"if {self.part(premise)}, then {self.part(then)}"
        return self.clause(node)

    def clause(self, node: ast.expr) -> str:
        match node:
            case ast.Name(id=name):
                return self.terms.clause(name)
            case ast.UnaryOp(op=ast.Not(), operand=ast.Name(id=name)):
                return self.terms.clause(name, holds=False)
            case ast.UnaryOp(op=ast.Not(), operand=operand):
                return f"{DENIAL} {self.grouped(self.clause(operand))}"
            case ast.BoolOp() if within := _range(node):
                low, middle, high = map(self.side, within)
                return f"{middle} lies between {low} and {high}, both included"
            case ast.BoolOp(op=op, values=values):
                joint = ", and " if isinstance(op, ast.And) else ", or "
                return joint.join([*map(self.leading_part, values[:-1]), self.part(values[-1])])
            case ast.IfExp(test=test, body=body, orelse=orelse):
                usual, instead = self.leading_part(orelse), self.part(body)
                return f"{usual}; but if {self.part(test)}, what counts is whether {instead}"
            case ast.Compare(left=left, ops=[op], comparators=[right]):
                return self.relation(left, op, right)
        return self.value(node)

    def part(self, node: ast.expr) -> str:
        """A clause within a clause."""
        compound = isinstance(node, ast.BoolOp | ast.IfExp) and not _range(node)
        return self.grouped(self.clause(node)) if compound else self.clause(node)

    def leading_part(self, node: ast.expr) -> str:
        """A denial must not seem to reach over the clauses that follow it."""
        clause = self.part(node)
        return self.grouped(clause) if clause.startswith(DENIAL) else clause

    def relation(self, left: ast.expr, op: ast.cmpop, right: ast.expr) -> str:
        subject = self.side(left)
        if isinstance(op, ast.Is | ast.IsNot):
            declared = self.terms.declared(left.id) if isinstance(left, ast.Name) else None
            optional = declared and not declared.nullable and not self.terms.is_rule(declared.name)
            absent, present = (
                ("is not given", "is given") if optional else ("does not apply", "applies")
            )
            return f"{subject} {absent if isinstance(op, ast.Is) else present}"
        choices: Any = right.value if isinstance(right, ast.Constant) else None
        if isinstance(choices, tuple) and choices:
            verb = "is" if isinstance(op, ast.In) else "is anything but"
            options = listed([self.terms.figure(choice) for choice in choices], "or")
            return f"{subject} {verb} {options}"
        timely = "moment" in (kind_of(left, self.terms), kind_of(right, self.terms))
        return f"{subject} {_RELATIONS[type(op)][timely]} {self.side(right)}"

    def side(self, node: ast.expr) -> str:
        """A value that is compared: the verb sets arithmetic apart, but not a choice."""
        return self.operand(node) if isinstance(node, ast.IfExp) else self.value(node)

    def value(self, node: ast.expr) -> str:
        match node:
            case ast.Constant():
                constant: Any = node.value
                return self.terms.figure(constant)
            case ast.Name(id=name) if kind_of(node, self.terms) != "truth":
                return self.terms.noun(name)
            case ast.UnaryOp(op=ast.USub() | ast.UAdd() as op, operand=operand):
                return "minus " * isinstance(op, ast.USub) + self.operand(operand)
            case ast.BinOp():
                return self.arithmetic(node)
            case ast.IfExp(test=test, body=body, orelse=orelse):
                first = f"{self.side(body)} if {self.clause(test)}"
                return f"{first}; otherwise {self.value(orelse)}"
            case ast.Call(func=ast.Name(id=name), keywords=[]):
                return self.function(name, node.args)
            case ast.Call(func=ast.Name(id=name)):
                return self.application(name, node)
        return f"whether {self.clause(node)}"

    def operand(self, node: ast.expr) -> str:
        """A value within a value."""
        is_plain = isinstance(node, ast.Name | ast.Constant) or (
            isinstance(node, ast.Call)
            and kind_of(node, self.terms) == "moment"
            and len(node.args) == 1
        )
        return self.value(node) if is_plain else self.grouped(self.value(node))

    def arithmetic(self, node: ast.BinOp) -> str:
        left, right = node.left, node.right
        if isinstance(node.op, ast.Div) and _is_two(right) and _is(left, ast.Add):
            assert isinstance(left, ast.BinOp)
            return f"the mean of {self.operand(left.left)} and {self.operand(left.right)}"
        verb = ", followed by" if kind_of(node, self.terms) == "word" else None
        same_rank = (ast.Add, ast.Sub) if _is(node, ast.Add, ast.Sub) else (ast.Mult, ast.Div)
        if isinstance(left, ast.BinOp) and _is(left, *same_rank) and not _is_two(left.right):
            first = self.value(left)
            first += "," * (not verb)
        else:
            first = self.operand(left)
        return f"{first}{verb or ' ' + _ARITHMETIC[type(node.op)]} {self.operand(right)}"

    def function(self, name: str, arguments: list[ast.expr]) -> str:
        first, spoken_arguments = arguments[0], [self.operand(node) for node in arguments]
        if name in ("min", "max"):
            word = _EXTREMES[name, kind_of(first, self.terms) == "moment"][len(arguments) > 2]
            return f"the {word} of {listed(spoken_arguments)}"
        if name == "abs" and isinstance(first, ast.BinOp) and _is(first, ast.Sub):
            return (
                f"the difference between {self.operand(first.left)} and {self.operand(first.right)}"
            )
        if name in ("ceil", "floor") and isinstance(first, ast.BinOp):
            spoken_arguments = [self.value(first)]
        if name == "amount" and self.is_percentage(first):
            return " of ".join(spoken_arguments)
        if name not in _FUNCTIONS:
            return f"{spoken(name)} of {listed(spoken_arguments)}"
        return _FUNCTIONS[name].format(*spoken_arguments)

    def is_percentage(self, node: ast.expr) -> bool:
        constant = self.terms.constant(node.id) if isinstance(node, ast.Name) else None
        return isinstance(constant, Quantity) and constant.unit.kind == "ratio"

    def application(self, rule: str, node: ast.Call) -> str:
        swaps = [
            f"{self.operand(keyword.value)} in place of {self.replaced(keyword.arg or '')}"
            for keyword in node.keywords
        ]
        named = self.terms.clause if kind_of(node, self.terms) == "truth" else self.terms.noun
        return f"{named(rule)}, with {listed(swaps)}"

    def replaced(self, name: str) -> str:
        return f"the {self.terms.voice.fact(self.terms.lowered(self.terms.title(name)))}"


def _is(node: ast.expr, *operators: type[ast.operator]) -> bool:
    return isinstance(node, ast.BinOp) and isinstance(node.op, operators)


def _is_two(node: ast.expr) -> bool:
    constant: Any = node.value if isinstance(node, ast.Constant) else None
    return isinstance(constant, Quantity) and constant.amount == 2


def _range(node: ast.expr) -> tuple[ast.expr, ast.expr, ast.expr] | None:
    """The three parts of `low <= x <= high`, which the parser has made two comparisons."""
    match node:
        case ast.BoolOp(
            op=ast.And(),
            values=[
                ast.Compare(left=low, ops=[ast.LtE()], comparators=[middle]),
                ast.Compare(left=again, ops=[ast.LtE()], comparators=[high]),
            ],
        ) if middle is again:
            return low, middle, high
    return None


def _affirmed(node: ast.expr) -> ast.expr | None:
    """The opposite of a negative clause: "not a or b" reads better as "if a, then b"."""
    match node:
        case ast.UnaryOp(op=ast.Not(), operand=operand):
            return operand
        case ast.Compare(ops=[op]) if type(op) in _OPPOSITES:
            return ast.Compare(node.left, [_OPPOSITES[type(op)]()], node.comparators)
    return None
