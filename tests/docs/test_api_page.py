"""Every type in a signature on the API page is exported, and stands on that page too."""

import inspect
import pkgutil
import re
import sys
from dataclasses import fields, is_dataclass
from functools import cached_property
from pathlib import Path

import api_page

PAGE = (Path(__file__).parents[2] / "docs/reference/api.md").read_text("utf-8")
ENTRIES = api_page.entries(PAGE)


def annotations(path, shown):
    """Those of a function, or of the members of a class that the page shows."""
    thing = pkgutil.resolve_name(path)
    if not inspect.isclass(thing):
        return list(getattr(thing, "__annotations__", {}).values())
    declared = {each.name: each.type for each in fields(thing)} if is_dataclass(thing) else {}
    declared |= getattr(thing, "__annotations__", {})
    if shown is None:
        shown = [name for name in {**declared, **vars(thing)} if not name.startswith("_")]
    found = []
    for name in shown:
        member = inspect.getattr_static(thing, name, None)
        assert member is not None or name in declared, f"{path} has no {name}"
        if isinstance(member, property):
            member = member.fget
        elif isinstance(member, cached_property):
            member = member.func
        if inspect.isfunction(member):
            found += member.__annotations__.values()
        elif name in declared:
            found.append(declared[name])
    return found


def test_every_type_in_a_public_signature_is_on_the_page():
    documented = [pkgutil.resolve_name(path) for path, _ in ENTRIES]
    ours = {
        name
        for module_name, module in list(sys.modules.items())
        if module_name.startswith("fwbrules.") and module not in documented
        for name, thing in vars(module).items()
        if inspect.isclass(thing) and thing.__module__ == module_name
    }
    lacking = ours - {thing.__name__ for thing in documented}
    found = {
        f"{name} in {path}"
        for path, shown in ENTRIES
        for name in re.findall(
            r"(?:fwbrules[\w.]*\.|')(\w+)\b(?!\.)", repr(annotations(path, shown))
        )
        if name in lacking
    }
    assert sorted(found) == []


def test_every_name_on_the_page_is_exported():
    for path, _ in ENTRIES:
        module, _, name = path.rpartition(".")
        owner = pkgutil.resolve_name(module)
        if not inspect.ismodule(pkgutil.resolve_name(path)):
            assert name in getattr(owner, "__all__", vars(owner)), path


def test_the_site_shows_the_docstring_of_each_row():
    built = api_page.with_docstrings(PAGE)
    assert len(ENTRIES) == PAGE.count("\n| `") == built.count("\n::: ")
    assert "\n|" not in built
