"""How much a record and its file may hold."""

MAX_FILE_BYTES = 50_000_000
MAX_POINTS = 1_000_000
MAX_HEADER_LINES = 500
MAX_LINES = 2 * MAX_POINTS + MAX_HEADER_LINES  # some programs leave a blank line after each row
MAX_LINE_CHARACTERS = 10_000
MAX_DURATION_S = 1000.0
MIN_STEP_S = 0.0001
MAX_STEP_S = 0.1
MAX_PEAK_G = 10.0  # the largest that was ever recorded is about 4 g
