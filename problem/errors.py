"""The one error that unusable input raises."""

from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike


class InputError(ValueError):
    """Input that cannot be used: what is wrong, where it is, and how to mend it."""

    def __init__(
        self,
        problem: str,
        *,
        file: str | PathLike[str] | None = None,
        place: str | None = None,
        mend: str | None = None,
    ) -> None:
        super().__init__(problem)
        self.problem = problem
        self.file = file
        self.place = place
        self.mend = mend

    def in_file(self, file: str | PathLike[str]) -> "InputError":
        """This error, naming `file` unless it names one already."""
        return InputError(self.problem, file=self.file or file, place=self.place, mend=self.mend)

    def at(self, place: str) -> "InputError":
        """This error, naming `place` unless it names one already."""
        return InputError(self.problem, file=self.file, place=self.place or place, mend=self.mend)

    def __str__(self) -> str:
        message = ": ".join(str(part) for part in (self.file, self.place, self.problem) if part)
        return f"{message.rstrip('.')}. {self.mend}" if self.mend else message


@contextmanager
def naming(file: str | PathLike[str] | None) -> Iterator[None]:
    """An InputError from the block names `file`, unless it names one already."""
    try:
        yield
    except InputError as error:
        raise (error.in_file(file) if file else error) from None
