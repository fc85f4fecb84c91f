"""Something for a child process to do."""

import time


class Busy:
    def work(self, cpu_seconds):
        end = time.process_time() + cpu_seconds
        while time.process_time() < end:
            pass
        return "done"
