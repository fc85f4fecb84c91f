"""The TensorFlow child processes. One takes seconds to start, so the stages of a run hand it on."""

import contextlib
import threading
from collections.abc import Iterator

from infillnet.processes.child import Child

FITS_PER_PROCESS = 8  # TensorFlow keeps every compiled step despite `clear_session`
_WORKER = "infillnet.training.keras_worker:KerasWorker"
_ENVIRONMENT = {"KERAS_BACKEND": "tensorflow", "CUDA_VISIBLE_DEVICES": "-1", "OPENBLAS_NUM_THREADS": "1"}


class KerasProcess(Child):
    """A child process that runs a `KerasWorker`, with a count of the fits that it has made."""

    def __init__(self) -> None:
        super().__init__(_WORKER, _ENVIRONMENT)
        self.fits = 0

    @property
    def is_worn_out(self) -> bool:
        return self.fits >= FITS_PER_PROCESS


class SpareProcess:
    """Holds one idle process, but only while some caller is inside `keeping`."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._keepers = 0
        self._idle: KerasProcess | None = None

    def take(self) -> KerasProcess:
        """The idle process, or a new one."""
        with self._lock:
            process, self._idle = self._idle, None
        return process or KerasProcess()

    def give_back(self, process: KerasProcess) -> None:
        """Keep a process that owes no answer, or end it."""
        with self._lock:
            if self._keepers and self._idle is None and not process.is_worn_out:
                self._idle = process
                return
        process.close()

    @contextlib.contextmanager
    def keeping(self) -> Iterator[None]:
        with self._lock:
            self._keepers += 1
        try:
            yield
        finally:
            with self._lock:
                self._keepers -= 1
                if not self._keepers and self._idle:
                    self._idle.close()
                    self._idle = None


spare_process = SpareProcess()
