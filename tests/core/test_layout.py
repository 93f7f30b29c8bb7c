"""A newcomer can guess a module from its name."""

from collections import Counter
from pathlib import Path

import fwbrules

# Each is one thing in two places: a released path, a package and its command, or the like.
SHARED = {"ceilings", "hook", "instruments", "measurement", "reports", "site", "xetra"}


def test_no_two_modules_share_a_name_for_different_things():
    files = Path(fwbrules.__file__).parent.rglob("*.py")
    names = Counter(file.parent.name if file.stem == "__init__" else file.stem for file in files)
    assert {name for name, count in names.items() if count > 1} <= SHARED
