import compileall
import os
import platform
import sys
from importlib import import_module

from benchmarks.harness import ROOT

BENCHMARKS = (
    "single",
    "bound",
    "solve",
    "monitor",
    "export",
    "columnar",
    "procedures",
    "streaming",
    "month",
    "instruments",
)


def main(names: list[str]) -> None:
    if unknown := set(names) - set(BENCHMARKS):
        sys.exit(f"no benchmark {', '.join(unknown)}; there are {', '.join(BENCHMARKS)}")
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
    # pip compiles what it installs, as it did the baselines' libraries; a checkout may lack that.
    compileall.compile_dir(ROOT / "fwbrules", quiet=1)
    for name in names or BENCHMARKS:
        print(f"\n{name}", flush=True)
        import_module(f"benchmarks.{name}").main()


if __name__ == "__main__":
    main(sys.argv[1:])
