"""A process together with the programs that it has started."""

import contextlib
import os
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import psutil

_MOST_SWEEPS = 10  # a program may start another just before it is killed


def _in_session(leader_pid: int) -> list["psutil.Process"]:
    """Unlike descendants, these are still found once their parent has ended. Windows has no sessions."""
    import psutil

    members = []
    for pid in psutil.pids() if hasattr(os, "getsid") else ():
        with contextlib.suppress(OSError, psutil.Error):
            if pid and os.getsid(pid) == leader_pid:  # 0 would stand for this process
                members.append(psutil.Process(pid))
    return members


def started_by(pid: int) -> list["psutil.Process"]:
    """The living descendants of a process, and the other members of its session if it leads one."""
    import psutil

    members = set(_in_session(pid))
    with contextlib.suppress(psutil.Error):
        members.update(psutil.Process(pid).children(recursive=True))
    living = []
    for member in members:
        with contextlib.suppress(psutil.Error):
            if member.pid != pid and member.status() != psutil.STATUS_ZOMBIE:
                living.append(member)
    return living


def end_started_by(pid: int) -> None:
    """Kill all that a process has started, but not the process itself."""
    import psutil

    for _ in range(_MOST_SWEEPS):
        members = started_by(pid)
        if not members:
            return
        for member in members:
            with contextlib.suppress(psutil.Error):
                member.kill()
