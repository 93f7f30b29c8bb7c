"""Each shipped version is kept as text. To write it anew: python tests/review/test_snapshots.py

A snapshot holds all that decides an answer, its citation or its caveats. Each version lists the
rules that differ from the version above it. It is written without the help of the diff.
"""

import shutil
from datetime import date
from pathlib import Path

import pytest

import fwbrules
from fwbrules.loading.files import find_folder, shipped_books
from fwbrules.model.bodies import AllOf, Cases, Literal, LookupTable, Procedure
from fwbrules.values.literals import describe

FOLDER = Path(__file__).with_name("snapshots")


def snapshot(book):
    lines = [
        f"calendar {book.calendar and book.calendar.name}, time zone {book.timezone}, "
        f"verified through {book.verified_through}",
        *(f"gap {gap.extent}" for gap in book.gaps),
        *inputs(book.inputs, ""),
    ]
    before = {}
    for rules in book.every_version():
        never = ", ".join(name for name, day in rules.events.items() if day == date.max)
        without = f", without {never}" if never else ""
        lines += ["", f"=== from {rules.on}{without}"]
        now = {name: list(state(rules, name)) for name in sorted(book.rule_names)}
        lines += [line for name in now if now[name] != before.get(name) for line in now[name]]
        before = now
    return "\n".join(lines) + "\n"


def state(rules, name):
    if name not in rules:
        yield f"{name}: {rules.absent[name].label}"
        return
    rule, change, caveats = rules.version.texts[name]
    marks = [
        *([f"in {rule.unit.symbol}"] if rule.unit else []),
        *([str(change.effective)] if change.effective.kind != "on" else []),
        *([f"verdict {rule.verdict}"] if rule.verdict != "met" else []),
        *([f"dated by {rule.dated_by}"] if rule.dated_by else []),
        *(caveat.code for caveat in caveats),
    ]
    yield f"{name} [{'; '.join([rule.citation, *marks])}]"
    yield from body(rule.body, rule, "  ")
    yield from (f"  requires {formula}" for formula in rule.requires)
    yield from inputs(rule.inputs, "  ")


def body(part, rule, indent):
    if isinstance(part, Literal):
        yield indent + describe(part.value)
    elif isinstance(part, LookupTable):
        columns = f" and {part.columns.name} {describe(part.columns.keys)}" if part.columns else ""
        yield f"{indent}by {part.rows.name}{columns}"
        for key, cells in zip(part.rows.keys, part.cells, strict=True):
            yield f"{indent}  {describe(key)}: {' | '.join(map(describe, cells))}"
    elif isinstance(part, Cases):
        for when, then, own in part.cases:
            lead = f"{indent}{f'if {when}' if when else 'otherwise'}{grounds(own, rule)}:"
            first, *others = body(then, rule, indent)
            yield from (f"{lead} {first.strip()}", *others)
    elif isinstance(part, AllOf):
        yield from (
            f"{indent}{c.name}{grounds(c.grounds, rule)}: {c.formula}" for c in part.conditions
        )
        if part.unless:
            yield f"{indent}unless {part.unless}"
    elif isinstance(part, Procedure):
        arguments = (n if n == f.text else f"{n}={f}" for n, f in part.arguments.items())
        yield f"{indent}procedure {part.name}({', '.join(arguments)})"
    else:
        yield indent + part.text


def grounds(own, rule):
    marks = []
    if own.citation != rule.citation:
        marks.append(own.citation.section)
    if own.basis == "inferred":
        marks.append("inferred")
    return f" [{'; '.join(marks)}]" if marks else ""


def inputs(declared, indent):
    for name, each in sorted(declared.items()):
        default = f", default {describe(each.default)}" if each.has_default else ""
        unique = f", unique {each.unique}" if each.unique else ""
        yield f"{indent}input {name}: {each.accepts}{default}{unique}"
        yield from inputs(each.fields, indent + "  ")


@pytest.mark.parametrize("name", shipped_books())
def test_no_shipped_version_changes_unseen(name):
    kept = (FOLDER / f"{name}.txt").read_text(encoding="utf-8").splitlines()
    assert snapshot(fwbrules.load(name)).splitlines() == kept, (
        "a shipped version changed; if that is meant, run python tests/review/test_snapshots.py "
        "and review the result with git diff"
    )


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("0.125 EUR", "0.126 EUR"),
        ("from 5.00 EUR", "above 5.00 EUR"),
        ("effective: 2024-03-01", "effective: 2024-03-02"),
        ("size >= min_size", "size > min_size"),
        ("tier == 1", "tier == 2"),
        ("unless: halted", "unless: not halted"),
        ("default: false", "default: true"),
        ("whole: true, from: 0", "from: 0"),
        ("new: true", "new: false"),
        ("cite: §4", "cite: §4\n    basis: inferred"),
        ("cite: §6", "cite: §7"),
        ("phone_desk: no. 3", "size_cap: no. 3"),
        ("calendar: XETR", "calendar: XNYS"),
    ],
)
def test_an_edit_that_changes_an_answer_changes_the_snapshot(example_book, old, new):
    before = snapshot(fwbrules.load(example_book))
    for file in example_book.iterdir():
        file.write_text(file.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    assert snapshot(fwbrules.load(example_book)) != before


def test_renaming_files_leaves_the_snapshot_alone(tmp_path):
    copy = Path(shutil.copytree(find_folder("stuttgart"), tmp_path / "copy"))
    for number, file in enumerate(sorted(copy.glob("*/*.yaml"), reverse=True)):
        file.rename(copy / f"{number}.yaml")
    assert snapshot(fwbrules.load(copy)) == snapshot(fwbrules.load("stuttgart"))


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for shipped in shipped_books():
        text = snapshot(fwbrules.load(shipped))
        (FOLDER / f"{shipped}.txt").write_text(text, encoding="utf-8", newline="\n")
