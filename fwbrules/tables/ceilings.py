"""How large the parts of a table may be. Each lies far above real use; the manual lists them."""

CELL_LENGTH = 100_000
ROW_LENGTH = 1_000_000
ROW_LINES = 200
COLUMNS = 16_384
ROWS_ABOVE_HEADER = 100
EMPTY_ROWS = 2_000_000

# A packed file may always unpack to the first figure, and beyond it by the ratio.
UNPACKED_BYTES = 64 * 2**20
UNPACKED_RATIO = 100
WORKBOOK_BYTES = 2**30
WORKBOOK_PART_BYTES = 64 * 2**20  # a part that is held in memory whole: all but the sheets
