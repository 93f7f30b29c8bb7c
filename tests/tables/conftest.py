from types import SimpleNamespace

import pytest

from fwbrules.tables import TableOptions, open_table


@pytest.fixture
def read(tmp_path):
    """Read text or bytes as a table: each row's values, or its error with the line."""

    def read(content, *columns, **options):
        path = tmp_path / "table.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        with open_table(path, columns, TableOptions(**options)) as table:
            rows = [f"{r.line}: {r.error.message}" if r.error else r.values for r in table]
            return SimpleNamespace(rows=rows, warnings=table.warnings)

    return read
