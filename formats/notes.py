"""Telling the user how an input was read, where that is no reason to refuse it."""

import warnings


class InputWarning(UserWarning):
    """Something in an input was rounded or left unread. The command line prints it as a note."""


def note(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=2)
