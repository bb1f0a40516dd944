"""How long work says what it is doing."""

from collections.abc import Callable

Progress = Callable[[str], None]
"""Called with a short description of the step now under way."""


def silent(_: str) -> None:
    """The progress of a caller who wants none."""
