"""`python -m fwbrules`."""

import sys

from fwbrules.cli import main

if __name__ == "__main__":
    sys.exit(main())
