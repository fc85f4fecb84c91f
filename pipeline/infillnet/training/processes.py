"""The TensorFlow child processes. One takes seconds to start, so the stages of a run hand it on."""

from infillnet.processes.child import Child
from infillnet.processes.pool import Pool
from infillnet.processes.renewed_child import RenewedChild

_WORKER = "infillnet.training.keras_worker:KerasWorker"
_ENVIRONMENT = {"KERAS_BACKEND": "tensorflow", "CUDA_VISIBLE_DEVICES": "-1", "OPENBLAS_NUM_THREADS": "1"}


class KerasProcess(Child):
    """A child process that runs a `KerasWorker`."""

    most_fits = 8  # TensorFlow keeps every compiled step despite `clear_session`

    def __init__(self) -> None:
        super().__init__(_WORKER, _ENVIRONMENT)


spare_process: Pool[RenewedChild] = Pool(most_idle=1)
