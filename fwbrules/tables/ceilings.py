"""How large the parts of a table may be. Each lies far above real use; the manual lists them."""

CELL_LENGTH = 100_000
ROW_LENGTH = 1_000_000
ROW_LINES = 200
COLUMNS = 16_384
ROWS_ABOVE_HEADER = 100
REPEATED_ROWS = 100_000  # in ODS, one row may stand for any number
EMPTY_ROWS = 2_000_000

# A packed file may always unpack to the first figure, and beyond it by the ratio.
UNPACKED_BYTES = 64 * 2**20
UNPACKED_RATIO = 100
UNPACKED_WORKBOOK_BYTES = 8 * 2**20  # XML is far slower to read than text
WORKBOOK_BYTES = 2**30
WORKBOOK_ROW_BYTES = 4 * 2**20
WORKBOOK_EMPTY_CELLS = 10_000_000  # not counting the first 200 of each row
WORKBOOK_PART_BYTES = 64 * 2**20  # a part that is held in memory whole: all but the sheets
