"""What another process prints. Only its end is kept, and none of it goes to the disk."""

import io
import threading

KEPT_BYTES = 1500
_READ_BYTES = 65_536
_LONGEST_WAIT_S = 1.0  # a program that escaped its parent may hold the pipe open


class Printed:
    """Empties a pipe in the background until its last writer has ended, and then closes it."""

    def __init__(self, pipe: io.BufferedReader) -> None:
        self._tail = b""
        self._reader = threading.Thread(target=self._read, args=(pipe.detach(),), daemon=True)
        self._reader.start()

    def _read(self, pipe: io.RawIOBase) -> None:
        with pipe:
            while chunk := pipe.read(_READ_BYTES):
                self._tail = (self._tail + chunk)[-KEPT_BYTES:]

    def tail(self) -> str:
        """The last words of a process that has ended."""
        self._reader.join(_LONGEST_WAIT_S)
        return self._tail.decode(errors="replace")
