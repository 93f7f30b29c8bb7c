"""`--help`, and what every command has in common."""

import re

import pytest
import typer

from fwbrules.cli import parameters
from fwbrules.cli.app import make_app

COMMANDS = typer.main.get_group(make_app()).commands


@pytest.mark.parametrize("words", [[], *([name] for name in COMMANDS)], ids=str)
def test_help_shows_no_type_of_python(cli, words):
    code, out, _ = cli(*words, "--help")
    assert code == 0
    assert not re.search(r"<[\w|\[\]]+>|\{[A-Z=.]+\}", out)
    assert ("--config FILE" if words else "--version  ") in out


def test_help_shows_how_each_kind_of_parameter_is_typed(cli):
    out = cli("eval", "--help").out
    assert out.startswith("Usage: fwbrules eval BOOK RULE [NAME=VALUE...] [OPTIONS]\n")
    for typed in ("--on DATE  ", "--explain  ", "--format text|json  ", "--output, -o FILE  "):
        assert typed in out
    assert "Usage: fwbrules eval BOOK RULE" in cli("eval").err


@pytest.mark.parametrize("name", COMMANDS)
def test_each_value_is_known_to_be_a_path_a_day_or_neither(name):
    """Or else `--config` would read a new option's path from the wrong folder."""
    words = {"ADDRESS", "CODE", "ID", "ISIN", "MARK", "NAME", "NUMBER", "PERCENT", "ROLE", "RULE"}
    words |= {"RULE...", "TEXT", "TITLE", "VALUE", "WORDS", "ZONE", "NAME=VALUE", "OURS=THEIRS"}
    for each in COMMANDS[name].params:
        is_choice = parameters.choices(COMMANDS[name], each) or "|" in (each.metavar or "")
        is_special = parameters.names_path(each) or parameters.names_day(each)
        assert is_choice or is_special or parameters.is_flag(each) or each.metavar in words, each
