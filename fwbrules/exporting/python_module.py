"""`export --to python`: a typed module over the library, with a method for each rule."""

import os
import textwrap
from collections.abc import Collection, Iterable, Iterator
from importlib.resources import files
from pathlib import Path
from string import Template

from fwbrules.engine.book import Book
from fwbrules.exporting import signatures
from fwbrules.exporting.signatures import OneWord, RuleSignature, Types
from fwbrules.model.inputs import Input
from fwbrules.release import __version__
from fwbrules.values import kinds
from fwbrules.values.literals import Value, describe
from fwbrules.values.quantity import Quantity

_TAKES = {
    "number": "Number",
    "boolean": "bool",
    "text": "str",
    "date": "Day",
    "datetime": "Moment",
    "list": "Entries",
}
_GIVES = {
    kinds.NUMBER: "Decimal",
    kinds.TRUTH: "bool",
    kinds.DAY: "date",
    kinds.MOMENT: "datetime",
    kinds.TIME: "time",
    kinds.PERIOD: "fwbrules.Period",
    kinds.LIST: "tuple[Any, ...]",
    kinds.MAPPING: "Mapping[str, Any]",
    signatures.TEXT: "str",
    signatures.ANYTHING: "Any",
    signatures.NONE: "None",
}
# A method of one of these names would hide it from the annotations of the methods after it.
_ANNOTATIONS = {
    *("Any", "Day", "Decimal", "Entries", "Literal", "Mapping", "Moment", "Never", "Number"),
    *("Result", "Unknown", "bool", "date", "datetime", "fwbrules", "str", "time", "tuple"),
}


def python_module(book: Book, folder: Path, only: Collection[str] = ()) -> str:
    """The source of a module that is to lie in `folder`, from where it finds the book's files."""
    found = signatures.signatures(book, only)
    names = _identifiers((each.latest.id for each in found), _ANNOTATIONS)
    template = files(__package__).joinpath("module.py.template").read_text(encoding="utf-8")
    location = book.origin.path
    return Template(template).substitute(
        title=_in_docstring(book.title or book.name),
        version=__version__,
        book=_from_module(location, folder) if location else repr(book.origin.label),
        drafts=", ".join(_from_module(draft, folder) for draft in book.drafts),
        methods="".join(_method(names[each.latest.id], each) for each in found),
    )


def _from_module(path: str, folder: Path) -> str:
    """A relative path, so that the module can be committed beside the book."""
    target, start = Path(path).resolve(), folder.resolve()
    if target.anchor == start.anchor:
        target = Path(os.path.relpath(target, start))
    return f"_HERE / {target.as_posix()!r}"


def _identifiers(names: Iterable[str], reserved: Collection[str]) -> dict[str, str]:
    """Each name as Python can have it: one that is taken gets a trailing underscore."""
    spelt = {name: name for name in names}
    for name in spelt:
        if name in reserved:
            free = f"{name}_"
            while free in spelt.values():
                free += "_"
            spelt[name] = free
    return spelt


def _method(method: str, signature: RuleSignature) -> str:
    rule, names = signature.latest, _identifiers(signature.inputs, {"self"})
    lines = [f"def {method}(", "    self,"]
    if names:
        lines.append("    *,")
    for name, declarations in signature.inputs.items():
        lines.append(f"    {names[name]}: {_takes(declarations)} = _LEFT_OUT,")
    lines.append(f") -> Result[{_gives(signature.gives)}]:")
    lines += [f'    """{_in_docstring(rule.title)}', "", f"    {_in_docstring(rule.citation)}"]
    lines += ['    """', "    return _evaluate(", "        self._rules,", f"        {rule.id!r},"]
    lines += [f"        ({name!r}, {parameter})," for name, parameter in names.items()]
    lines.append("    )")
    return "\n" + textwrap.indent("\n".join(lines), "    ") + "\n"


def _takes(declarations: list[Input]) -> str:
    choices = [choice for declared in declarations for choice in declared.choices]
    types = [_literal(_spellings(choices))] if choices else []
    if any(isinstance(choice, Quantity) for choice in choices):
        types.append("Decimal")  # as another rule gives it
    types += [_TAKES[declared.kind] for declared in declarations if not declared.choices]
    types.append("Unknown")
    if any(declared.takes_none for declared in declarations):
        types.append("None")
    return " | ".join(dict.fromkeys(types))


def _spellings(choices: Iterable[Value]) -> Iterator[object]:
    for choice in choices:
        text = describe(choice)
        if isinstance(choice, str | bool | None):
            yield choice
        else:
            yield int(text) if text.removeprefix("-").isdecimal() else text


def _gives(types: Types) -> str:
    words = sorted(each.word for each in types if isinstance(each, OneWord))
    spelt = [_literal(words)] if words else []
    spelt += [annotation for kind, annotation in _GIVES.items() if kind in types]
    return " | ".join(spelt) or "Never"


def _literal(values: Iterable[object]) -> str:
    return f"Literal[{', '.join(dict.fromkeys(map(repr, values)))}]"


def _in_docstring(text: str) -> str:
    """A book's text stays text: it can neither end the docstring nor hold an escape."""
    return "".join(r"\"" if character == '"' else repr(character)[1:-1] for character in text)
