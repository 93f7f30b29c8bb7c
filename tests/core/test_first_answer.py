"""What a new process loads for its first answer, and what it keeps for the next."""

import json
import os
import subprocess
import sys
from pathlib import Path

SCRIPT = """
import json, sys, fwbrules
rules = fwbrules.in_force("xetra", on="2021-01-08")
result = rules.evaluate("valid_sponsor_quote", liquidity_class=2, reference_price="21.50",
                        bid="21.20", ask="21.60", bid_size=349, ask_size=349)
files = [m.__file__ for name, m in sys.modules.items() if name.split(".")[0] == "fwbrules"]
places = [str(place) for rule in rules for place in rules[rule].reads.values()]
print(json.dumps([files, "yaml" in sys.modules, [result.to_dict(), places]]))
"""


def first_answer(cache, *flags):
    env = os.environ | {"PYTHONPYCACHEPREFIX": str(cache), "PYTHONDONTWRITEBYTECODE": ""}
    root = Path(__file__).parents[2]
    command = [sys.executable, *flags, "-c", SCRIPT]
    return json.loads(subprocess.check_output(command, cwd=root, env=env))


def test_a_first_answer_loads_at_most_4500_lines_and_may_be_told_to_write_nothing(tmp_path):
    files, _, _ = first_answer(tmp_path, "-B")
    assert sum(len(Path(file).read_bytes().splitlines()) for file in files) <= 4_500
    assert not any(tmp_path.iterdir())


def test_the_next_process_answers_the_same_without_parsing_yaml(tmp_path):
    _, parsed, answer = first_answer(tmp_path)
    assert parsed
    assert first_answer(tmp_path)[1:] == [False, answer]


def test_a_kept_copy_that_is_cut_short_or_of_another_text_is_replaced(tmp_path):
    _, _, answer = first_answer(tmp_path)
    one, *others = sorted(tmp_path.rglob("*.marshal"))
    for other in others:
        other.write_bytes(one.read_bytes())
    one.write_bytes(one.read_bytes()[:-9])
    assert first_answer(tmp_path)[1:] == [True, answer]
    assert first_answer(tmp_path)[1:] == [False, answer]
