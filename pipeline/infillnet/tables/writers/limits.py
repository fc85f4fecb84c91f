"""What a sheet can hold."""

from infillnet.support.errors import InputError

MAX_SHEET_ROWS = 1_048_575
MAX_CELL_CHARACTERS = 32_767


def refuse_too_long_for_a_sheet(rows: int) -> None:
    if rows > MAX_SHEET_ROWS:
        raise InputError(f"a sheet holds at most {MAX_SHEET_ROWS:,} rows, and there are more; write CSV or Parquet")
