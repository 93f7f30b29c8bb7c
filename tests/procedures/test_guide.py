"""The guide's own procedure works as printed."""

import re
import subprocess
import sys
from pathlib import Path

GUIDE = Path(__file__).parents[2] / "docs/guides/procedures.md"


def blocks(language):
    return re.findall(rf"^```{language}\n(.*?)^```", GUIDE.read_text("utf-8"), re.M | re.S)


def test_a_newcomer_can_register_and_call_a_procedure(tmp_path):
    (draft,) = blocks("yaml")
    (tmp_path / "blocks.yaml").write_text(draft, "utf-8")
    # A process of its own keeps the guide's procedure out of the other tests' registry.
    subprocess.run([sys.executable, "-c", "\n".join(blocks("python"))], cwd=tmp_path, check=True)
