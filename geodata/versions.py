"""Refusing stored files from a later release."""

from typing import Any

from ttcrp.formats.text import StrPath
from ttcrp.problem.errors import InputError


def refuse_newer(document: Any, newest: int, file: StrPath | None) -> None:
    """Comes before any other check, because a newer file may have keys that are unknown here."""
    version = document.get("version") if isinstance(document, dict) else None
    if isinstance(version, int) and version > newest:
        raise InputError(
            f"its version, {version}, is newer than this release reads ({newest})",
            file=file,
            mend="Upgrade ttcrp.",
        )
