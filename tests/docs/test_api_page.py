"""Every type in a signature on the API page is exported, and stands on that page too."""

import inspect
import pkgutil
import re
import sys
import textwrap
from dataclasses import fields, is_dataclass
from functools import cached_property
from pathlib import Path

import yaml

PAGE = (Path(__file__).parents[2] / "docs/reference/api.md").read_text("utf-8")
ENTRIES = re.findall(r"^::: (\S+)\n((?: .*\n)*)", PAGE, re.MULTILINE)


def annotations(path, options):
    """Those of a function, or of the members of a class that the page shows."""
    thing = pkgutil.resolve_name(path)
    if not inspect.isclass(thing):
        return list(getattr(thing, "__annotations__", {}).values())
    shown = (yaml.safe_load(textwrap.dedent(options)) or {}).get("options", {}).get("members")
    declared = {each.name: each.type for each in fields(thing)} if is_dataclass(thing) else {}
    declared |= getattr(thing, "__annotations__", {})
    if shown is None:
        shown = [name for name in {**declared, **vars(thing)} if not name.startswith("_")]
    found = []
    for name in shown or ():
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
        for path, options in ENTRIES
        for name in re.findall(
            r"(?:fwbrules[\w.]*\.|')(\w+)\b(?!\.)", repr(annotations(path, options))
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
