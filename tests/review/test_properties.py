import random
import re
import shutil
from datetime import date
from decimal import Decimal
from itertools import product
from pathlib import Path

import pytest
import yaml

import fwbrules
from fwbrules.loading.books import read_book
from fwbrules.loading.files import find_folder, shipped_books

FIGURE = re.compile(r"([0-9]+(?:\.[0-9]+)?)( [^0-9]+)?")


def fields(node):
    return {key.value: value for key, value in node.value}


def figures(file):
    """Each figure in a file's values and tables: its rule, its node, and its keys."""
    root = fields(yaml.compose(file.read_text(encoding="utf-8"), yaml.BaseLoader))
    for name, node in fields(root["rules"]).items() if "rules" in root else ():
        rule = fields(node)
        for body in map(fields, rule["cases"].value) if "cases" in rule else [rule]:
            for cell, keys in cells(body):
                if isinstance(cell, yaml.ScalarNode) and FIGURE.fullmatch(cell.value):
                    yield file, name, cell, keys


def cells(body):
    if "value" in body:
        yield body["value"], {}
    if "table" in body:
        table = fields(body["table"])
        for key, row in fields(table["values"]).items():
            keys = {table["rows"].value: key}
            if "columns" not in table:
                yield row, keys
                continue
            ((name, columns),) = fields(table["columns"]).items()
            for column, cell in zip(columns.value, row.value, strict=True):
                yield cell, {**keys, name: column.value}


@pytest.mark.parametrize("name", shipped_books())
def test_one_changed_figure_is_named_with_its_region_and_nothing_else(name, tmp_path):
    copy = Path(shutil.copytree(find_folder(name), tmp_path / name))
    original, chance = fwbrules.load(name), random.Random(4)
    candidates = [figure for file in sorted(copy.rglob("*.yaml")) for figure in figures(file)]
    for file, rule, cell, keys in chance.sample(candidates, min(20, len(candidates))):
        text = file.read_text(encoding="utf-8")
        number, unit = FIGURE.fullmatch(cell.value).groups("")
        figure = Decimal(number) + chance.randint(101, 199)
        start, end = cell.start_mark.index, cell.end_mark.index
        file.write_text(f"{text[:start]}{figure}{unit}{text[end:]}", encoding="utf-8")
        edited = read_book(copy, (), trust=True).book
        file.write_text(text, encoding="utf-8")

        events = dict.fromkeys(original.events, date.min)
        stating = next(change for change in edited.changes if Path(change.place.file) == file)
        day = stating.effective.start(events)
        found = fwbrules.diff(original.on(day, events=events), edited.on(day, events=events))

        assert [change.rule for change in found.changes] == [rule]
        assert found.changes[0].details
        for detail in found.changes[0].details:
            assert Decimal(detail.old.split()[0]) == Decimal(number)
            assert Decimal(detail.new.split()[0]) == figure
            region = detail.to_dict()["region"]
            for axis, key in keys.items():
                if band := re.match(r"(from|above|up to|below) [0-9.]+", key):
                    assert band[0] in region[axis]
                elif key != "otherwise":
                    assert region[axis].endswith(f" {key}")


def random_table(chance):
    sides = chance.choice([("from", "above"), ("up to", "below")])
    edges = sorted(chance.sample(range(1, 7), chance.randint(1, 4)), reverse=sides[0] == "from")
    keys = [*(f"{chance.choice(sides)} {edge}" for edge in edges), "otherwise"]
    rows = ", ".join(f"{key}: {chance.choices([1, 2, 3], k=3)}" for key in keys)
    columns = f"{{tier: {chance.sample([1, 2, 3], 3)}}}"
    return f"{{title: A, cite: §1, table: {{rows: price, columns: {columns}, values: {{{rows}}}}}}}"


def covers(region, tier, price):
    holds = {
        "from": price.__ge__,
        "above": price.__gt__,
        "up to": price.__le__,
        "below": price.__lt__,
        "exactly": price.__eq__,
    }
    return str(tier) in region.get("tier", "123") and any(
        all(holds[side](int(n)) for side, n in re.findall(rf"({'|'.join(holds)}) (\d)", stretch))
        for stretch in region.get("price", "").split(" or ")
    )


def test_the_regions_are_exactly_where_the_answers_differ(write_book):
    chance, names = random.Random(4), [f"r{number}" for number in range(60)]
    first, second = ([f"{name}: {random_table(chance)}" for name in names] for _ in range(2))
    inputs = "tier: {title: T, one_of: [1, 2, 3]}\nprice: {title: P, unit: EUR}"
    notice = "\n  ".join(["source: text\neffective: 2024-06-01\nrules:", *second])
    book = fwbrules.load(write_book("\n".join(first), inputs, notice=notice))
    sides = book.on("2024-05-31"), book.on("2024-06-01")
    details = {change.rule: change.to_dict()["details"] for change in fwbrules.diff(*sides)}
    for name in names:
        for tier, price in ((t, Decimal(half) / 2) for t in (1, 2, 3) for half in range(15)):
            old, new = (side.evaluate(name, tier=tier, price=price).text for side in sides)
            here = [d for d in details.get(name, ()) if covers(d["region"], tier, price)]
            assert [(d["old"], d["new"]) for d in here] == ([(old, new)] if old != new else [])


INPUTS = """
grade: {title: G, one_of: [a, b]}
price: {title: P, unit: EUR}
limit: {title: L, unit: EUR, nullable: true}
delay: {title: D, unit: s, whole: true}
halted: {title: H, type: boolean}
"""
GRID = {
    "grade": "ab",
    "price": (1, 2, 3),
    "limit": (None, 1, 3),
    "delay": (60, 90, 120),
    "halted": (True, False),
}
TESTS = (
    *("halted", "grade == 'a'", "grade + 'b' == 'ab'", "'b' + grade == 'ab'"),
    *("limit is None", "limit is not None", "limit > price", "limit <= two", "limit - price < 0"),
    *("price < two", "two >= price", "delay > minute", "delay >= 2 * minute"),
)


def random_condition(chance):
    first, second = chance.sample(TESTS, 2)
    return chance.choice([first, f"not {first}", f"{first} and {second}", f"{first} or {second}"])


def rewordings(a, b):
    """Texts that are easily taken for one another."""
    return [
        *(f'formula: "({x}) {op} ({y})"' for x, y in ((a, b), (b, a)) for op in ("and", "or")),
        *(f'formula: "{x}"' for x in (a, b)),
        f'formula: "({b}) if ({a}) else false"',
        f'all_of: {{x: "{a}", y: "{b}"}}',
        f'all_of: {{x: "({a}) and ({b})"}}',
        f'all_of: {{x: "{b}"}}, unless: "{a}"',
        f'cases: [{{when: "{a}", value: true}}, {{formula: "{b}"}}]',
    ]


def answers(rules, name):
    for values in product(*GRID.values()):
        try:
            yield rules.evaluate(name, **dict(zip(GRID, values, strict=True))).value
        except fwbrules.InputError:
            yield "an error"


def test_no_change_that_an_answer_shows_is_missed(write_book):
    chance = random.Random(4)
    pairs = [
        chance.sample(rewordings(random_condition(chance), random_condition(chance)), 2)
        for _ in range(300)
    ]
    first, second = (
        [f"r{n}: {{title: A, cite: §1, {pair[side]}}}" for n, pair in enumerate(pairs)]
        for side in (0, 1)
    )
    first += [
        "two: {title: T, cite: §2, value: 2 EUR}",
        "minute: {title: M, cite: §2, value: 1 min}",
    ]
    notice = "\n  ".join(["source: text\neffective: 2024-06-01\nrules:", *second])
    book = fwbrules.load(write_book("\n".join(first), INPUTS, notice=notice))
    old, new = book.on("2024-05-31"), book.on("2024-06-01")
    changed = {change.rule for change in fwbrules.diff(old, new)}
    alike = [n for n in range(len(pairs)) if f"r{n}" not in changed]
    assert len(alike) > 30
    for n in alike:
        # Where neither text provides for none, the order of its parts is free.
        guarded = "None" in "".join(pairs[n])
        for sides in zip(answers(old, f"r{n}"), answers(new, f"r{n}"), strict=True):
            assert sides[0] == sides[1] or ("an error" in sides and not guarded), pairs[n]
