from pathlib import Path

import pytest
import yaml

import fwbrules
from fwbrules.reports import layouts
from fwbrules.reports.layout import figures

DESCRIBED = yaml.safe_load(Path(__file__).with_name("described-columns.yaml").read_text("utf-8"))


def test_there_is_a_layout_for_each_described_report():
    assert sorted(layouts()) == sorted(DESCRIBED)


@pytest.mark.parametrize("code", DESCRIBED)
def test_the_columns_stand_in_the_described_order(code):
    assert [column.name for column in layouts()[code].columns] == DESCRIBED[code].split("; ")


@pytest.mark.parametrize("code", DESCRIBED)
def test_each_column_has_a_key_of_its_own_and_the_period_that_its_name_says(code):
    columns = layouts()[code].columns
    assert len({column.key for column in columns}) == len(columns)
    assert all(column.period == "month" for column in columns if column.name.endswith("_MTD"))


def test_every_figure_is_printed_and_names_only_figures_and_rules_that_exist():
    printed = {column.figure.name for layout in layouts().values() for column in layout.columns}
    assert printed == set(figures())
    for figure in figures().values():
        assert {*figure.ratio, figure.at_most} <= {*printed, None}
        assert figure.rule in {*fwbrules.load("xetra").rule_names, None}
