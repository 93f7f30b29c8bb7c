"""Formulas as English sentences. Square brackets group what words alone would leave open."""

import ast
import re
from typing import Any

from fwbrules.engine.inference import A_TRUTH
from fwbrules.model.formula import Formula
from fwbrules.prose.terms import DENIAL, Terms
from fwbrules.prose.voice import listed
from fwbrules.values.functions import FUNCTIONS, Function
from fwbrules.values.kinds import TIMES, WORD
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


def condition(formula: Formula, terms: Terms) -> str:
    """A yes/no formula as a clause, to follow "if"."""
    speaker = _Speaker(terms)
    return speaker.whole(speaker.clause(formula.tree))


def requirement(formula: Formula, terms: Terms) -> str:
    """A yes/no formula as a clause that stands alone, and so may itself begin with "if"."""
    speaker = _Speaker(terms)
    return speaker.whole(speaker.requirement(formula.tree))


def outcome(formula: Formula, terms: Terms) -> str:
    """What any formula yields."""
    speaker = _Speaker(terms)
    if speaker.is_question(formula.tree):
        yes, no = terms.figure(True), terms.figure(False)
        return speaker.whole(f"{yes} if {speaker.clause(formula.tree)}; otherwise {no}")
    return speaker.whole(speaker.value(formula.tree))


def argument(formula: Formula, terms: Terms) -> str:
    """What a procedure is given."""
    speaker = _Speaker(terms)
    return speaker.whole(speaker.value(formula.tree))


def capitalised(sentence: str) -> str:
    """With its first letter as a capital, even behind Markdown's marks.

    >>> capitalised("*the market is stressed*")
    '*The market is stressed*'
    """
    return re.sub(r"^(?:\\\[|[*\[])*\w", lambda start: start[0].upper(), sentence)


class _Speaker:
    """Puts one formula in words. A yes/no part becomes a `clause`, and any other a `value`."""

    def __init__(self, terms: Terms) -> None:
        self.terms, self.kinds = terms, terms.inference.of
        self.asides: list[str] = []

    def grouped(self, written: str, *, is_clause: bool = True) -> str:
        """In brackets; or, as brackets are never nested, as a letter that `whole` explains."""
        if self.terms.voice.text("[") not in written:
            return self.terms.voice.grouped(written)
        primes, position = divmod(len(self.asides), 3)
        letter = "XYZ"[position] + "'" * primes
        self.asides.append(f"{letter} {'means that' if is_clause else 'is'} {written}")
        return f"{letter} holds" if is_clause else letter

    def whole(self, sentence: str) -> str:
        """The sentence, followed by what each of its letters stands for."""
        return "; here ".join([sentence, *reversed(self.asides)])

    def is_question(self, node: ast.expr) -> bool:
        return self.kinds(node) == A_TRUTH and not isinstance(node, ast.Constant)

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
            case ast.IfExp(test=test) if mirrored := _mirrored(node):
                comparison, op = mirrored
                turned = self.verb(op, comparison.left, *comparison.comparators).removeprefix("is ")
                return f"{self.clause(comparison)} ({turned}, if {self.clause(test)})"
            case ast.IfExp(test=test, body=body, orelse=orelse):
                usual, instead = self.leading_part(orelse), self.part(body)
                return f"{usual}; but if {self.part(test)}, what counts is whether {instead}"
            case ast.Compare(left=left, ops=[op], comparators=[right]):
                return self.relation(left, op, right)
        return self.value(node)

    def part(self, node: ast.expr) -> str:
        """A clause within a clause."""
        compound = isinstance(node, ast.BoolOp | ast.IfExp) and not (
            _range(node) or _mirrored(node)
        )
        return self.grouped(self.clause(node)) if compound else self.clause(node)

    def leading_part(self, node: ast.expr) -> str:
        """A denial must not seem to reach over the clauses that follow it."""
        clause = self.part(node)
        return self.grouped(clause) if clause.startswith(DENIAL) else clause

    def relation(self, left: ast.expr, op: ast.cmpop, right: ast.expr) -> str:
        subject, name = self.side(left), left.id if isinstance(left, ast.Name) else None
        if isinstance(op, ast.Is | ast.IsNot):
            declared = self.terms.declared(name) if name else None
            if declared and not declared.nullable and not self.terms.is_rule(declared.name):
                absent, present = "is not given", "is given"
            else:
                absent, present = "does not apply", "applies"
            return f"{subject} {absent if isinstance(op, ast.Is) else present}"
        choices: Any = right.value if isinstance(right, ast.Constant) else None
        if isinstance(choices, tuple) and choices:
            verb = "is" if isinstance(op, ast.In) else "is anything but"
            options = listed([self.terms.figure(choice, name) for choice in choices], "or")
            return f"{subject} {verb} {options}"
        other = self.terms.figure(choices, name) if isinstance(choices, str) else self.side(right)
        return f"{subject} {self.verb(op, left, right)} {other}"

    def verb(self, op: ast.cmpop, *sides: ast.expr) -> str:
        for_amounts, for_times = _RELATIONS[type(op)]
        return for_times if self.is_time(*sides) else for_amounts

    def side(self, node: ast.expr) -> str:
        """A value that is compared: the verb sets arithmetic apart, but not a choice."""
        return self.operand(node) if isinstance(node, ast.IfExp) else self.value(node)

    def value(self, node: ast.expr) -> str:
        match node:
            case ast.Constant():
                return self.terms.figure(node.value, self.terms.rule.id)
            case ast.Name(id=name) if not self.is_question(node):
                return self.terms.noun(name)
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                return f"minus {self.operand(operand)}"
            case ast.BinOp():
                return self.arithmetic(node)
            case ast.IfExp(test=test, body=body, orelse=orelse):
                first = f"{self.side(body)} if {self.clause(test)}"
                return f"{first}; otherwise {self.value(orelse)}"
            case ast.Call(func=ast.Name(id=name), keywords=[]):
                return self.function(FUNCTIONS[name], node.args)
            case ast.Call(func=ast.Name(id=name)):
                return self.application(name, node)
        return f"whether {self.clause(node)}"

    def operand(self, node: ast.expr) -> str:
        """A value within a value."""
        is_plain = isinstance(node, ast.Name | ast.Constant) or (
            isinstance(node, ast.Call) and self.is_time(node) and len(node.args) == 1
        )
        return self.value(node) if is_plain else self.grouped(self.value(node), is_clause=False)

    def arithmetic(self, node: ast.BinOp) -> str:
        left, right = node.left, node.right
        if isinstance(node.op, ast.Div) and _is_two(right) and _is(left, ast.Add):
            assert isinstance(left, ast.BinOp)
            return f"the mean of {self.operand(left.left)} and {self.operand(left.right)}"
        same_rank = (ast.Add, ast.Sub) if _is(node, ast.Add, ast.Sub) else (ast.Mult, ast.Div)
        is_chain = isinstance(left, ast.BinOp) and _is(left, *same_rank) and not _is_two(left.right)
        first = self.value(left) if is_chain else self.operand(left)
        if WORD in self.kinds(node):
            return f"{first}, followed by {self.operand(right)}"
        if is_chain:
            first += ","
        return f"{first} {_ARITHMETIC[type(node.op)]} {self.operand(right)}"

    def function(self, function: Function, arguments: list[ast.expr]) -> str:
        first, words, idioms = arguments[0], function.words, function.idioms
        spoken = [self.operand(node) for node in arguments]
        if isinstance(first, ast.BinOp) and _is(first, ast.Sub) and "difference" in idioms:
            return idioms["difference"].format(self.operand(first.left), self.operand(first.right))
        if isinstance(first, ast.BinOp) and words.startswith("{0},"):  # the comma groups it
            spoken[0] = self.value(first)
        many, times = len(arguments) > 2, self.is_time(*arguments)
        fits = {
            "many times": many and times,
            "many": many,
            "times": times,
            "percentage": self.is_percentage(first),
        }
        words = next((idioms[case] for case in fits if fits[case] and case in idioms), words)
        return words.format(*spoken, all=listed(spoken))

    def is_time(self, *nodes: ast.expr) -> bool:
        """A day is "before" another, but a price is "below" it."""
        return any(self.kinds(node).intersection(TIMES) for node in nodes)

    def is_percentage(self, node: ast.expr) -> bool:
        constant = self.terms.constant(node.id) if isinstance(node, ast.Name) else None
        return isinstance(constant, Quantity) and constant.unit.kind == "ratio"

    def application(self, rule: str, node: ast.Call) -> str:
        swaps = [
            f"{self.operand(keyword.value)} in place of {self.terms.noun(keyword.arg or '')}"
            for keyword in node.keywords
        ]
        named = self.terms.clause if self.is_question(node) else self.terms.noun
        return f"{named(rule)}, with {listed(swaps)}"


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


def _mirrored(node: ast.expr) -> tuple[ast.Compare, ast.cmpop] | None:
    """Of `a <= b if buying else a >= b`, the last comparison and the operator of the first."""
    match node:
        case ast.IfExp(
            body=ast.Compare(ops=[ast.Lt() | ast.LtE() | ast.Gt() | ast.GtE() as op]) as first,
            orelse=ast.Compare(ops=[ast.Lt() | ast.LtE() | ast.Gt() | ast.GtE()]) as last,
        ) if ast.dump(ast.Compare(first.left, last.ops, first.comparators)) == ast.dump(last):
            return last, op
    return None


def _affirmed(node: ast.expr) -> ast.expr | None:
    """The opposite of a negative clause: "not a or b" reads better as "if a, then b"."""
    match node:
        case ast.UnaryOp(op=ast.Not(), operand=operand):
            return operand
        case ast.Compare(ops=[op]) if type(op) in _OPPOSITES:
            return ast.Compare(node.left, [_OPPOSITES[type(op)]()], node.comparators)
    return None
