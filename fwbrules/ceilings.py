"""How large an input may be. Each ceiling lies far above real use; the manual lists them."""

BOOK_FILES = 1_000
BOOK_BYTES = 8 * 2**20
BOOK_FILE_BYTES = 2**20
YAML_DEPTH = 20
FORMULA_LENGTH = 2_000
FORMULA_DEPTH = 100
RULE_CHAIN = 50
CHAIN_DEPTH = 300
DEPTH_OF_A_RULE = 4
RULE_APPLICATIONS = 1_000
EVENT_DATINGS = 1_000
SOLVE_TURNS = 1_000
NUMBER_DIGITS = 100
NUMBER_EXPONENT = 100
COMPUTED_DIGITS = 2_000
COMPUTED_WORD_LENGTH = 1_000
PERIOD_YEARS = 200


# How large the parts of a table may be. Each lies far above real use; the manual lists them.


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
