import random
import re
import shutil
from datetime import date
from decimal import Decimal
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
            assert [(d["old"], d["new"]) for d in here] == [(old, new)] * (old != new)
