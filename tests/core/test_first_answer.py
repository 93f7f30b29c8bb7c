"""What a new process loads for its first answer."""

import subprocess
import sys

SCRIPT = """
import sys, fwbrules
rules = fwbrules.in_force("xetra", on="2021-01-08")
assert rules.evaluate("valid_sponsor_quote", liquidity_class=2, reference_price="21.50",
                      bid="21.20", ask="21.60", bid_size=349, ask_size=349)
print(*sys.modules)
"""
HEAVY = {"holidays", "jsonschema", "numpy", "openpyxl", "pint", "polars", "rich", "typer"}


def test_a_first_answer_imports_no_heavy_library():
    imported = set(subprocess.check_output([sys.executable, "-c", SCRIPT], text=True).split())
    assert "fwbrules" in imported
    assert not imported & HEAVY
