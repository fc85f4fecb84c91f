"""How long work tells whoever is watching where it stands."""

from collections.abc import Iterable


class Progress:
    """A listener that shows nothing. The command line subclasses it."""

    def update(self, task: str, done: int, total: int) -> None:
        """Report that `done` of the `total` units of `task` are finished."""

    def say(self, message: str) -> None:
        """Tell the user something that they should know."""

    def note(self, notes: Iterable[str]) -> None:
        """Tell the user what a reader left out of a file, or filled in."""
        for note in notes:
            self.say(f"Note: {note}")


class RecordedProgress(Progress):
    """A listener that keeps the messages, for a caller that has no terminal."""

    def __init__(self) -> None:
        self.messages: list[str] = []

    def say(self, message: str) -> None:
        self.messages.append(message)


SILENT = Progress()
