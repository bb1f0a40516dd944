"""The words of planners' tables, kept as data: a TOML file for each language.

Reading accepts the words of all languages at once. Writing takes the first word of each list.
"""

from collections.abc import Mapping
from enum import StrEnum
from functools import cache
from pathlib import Path
from typing import Any

from ttcrp.problem.spelling import folded


class Language(StrEnum):
    ENGLISH = "en"
    VIETNAMESE = "vi"


@cache
def section(path: str, language: Language) -> Mapping[str, Any]:
    """One language's table at a dotted path such as "columns.trucks". It may be empty."""
    table = _document(language)
    for key in path.split("."):
        table = table.get(key, {})
    return table


@cache
def words(path: str) -> Mapping[str, tuple[str, ...]]:
    """Each meaning in a section, with its words in every language."""
    merged: dict[str, tuple[str, ...]] = {}
    for language in Language:
        for name, spellings in section(path, language).items():
            merged[name] = (*merged.get(name, ()), *spellings)
    return merged


def meaning(path: str, text: str) -> str | None:
    """What `text` stands for in a section, whatever its case, accents and punctuation."""
    return _meanings(path).get(folded(text[:200]))


def word(path: str, name: str, language: Language) -> str:
    """The word to write for a meaning. In English that is the meaning's own name."""
    spellings = () if language is Language.ENGLISH else section(path, language).get(name, ())
    return str(spellings[0]) if spellings else name


@cache
def _meanings(path: str) -> Mapping[str, str]:
    return {folded(text): name for name, texts in words(path).items() for text in (*texts, name)}


@cache
def _document(language: Language) -> Mapping[str, Any]:
    import tomllib

    return tomllib.loads(Path(__file__).with_name(f"{language}.toml").read_text("utf-8"))
