"""How much one file may hold. Beyond these it is refused before it is read any further."""

from pumplab.calc.messages import InputError, Problem, Value, message

MEGABYTE = 1024 * 1024

MAX_BYTES = 50 * MEGABYTE
MAX_UNPACKED_BYTES = 250 * MEGABYTE
MAX_ROWS = 100_000
MAX_LINES = MAX_ROWS + 1000
"""Rows of readings, with room for titles, headers and notes."""
MAX_COLUMNS = 500
MAX_CELLS = 5_000_000
MAX_TABLES = 100
LONGEST_LINE = 200 * MAX_COLUMNS

MAX_LOG_BYTES = 1024 * MEGABYTE
"""A logger's text file is streamed, so its rows and cells are not limited."""
MAX_LOG_CHANNELS = 128


def refusal(code: str, /, **values: Value) -> InputError:
    """The error for a file that cannot be read as a table at all."""
    return InputError(Problem(message(f"file.{code}", **values)))


def check_size(rows: int, columns: int, cells: int) -> None:
    if rows > MAX_LINES:
        raise refusal("too_many_rows", limit=MAX_ROWS)
    if columns > MAX_COLUMNS:
        raise refusal("too_many_columns", limit=MAX_COLUMNS)
    if cells > MAX_CELLS:
        raise refusal("too_many_cells", limit=MAX_CELLS)
