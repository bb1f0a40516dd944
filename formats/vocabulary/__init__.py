"""The words of planners' tables, kept as data: a TOML file for each language.

Reading accepts the words of all languages at once. Writing takes the first word of each list.
"""

import re
import unicodedata
from collections.abc import Mapping
from enum import StrEnum
from functools import cache, lru_cache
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


@lru_cache(maxsize=1024)
def label_meaning(title: str) -> str | None:
    """What a column of text holds. Its title may say so twice, as in "Số cont / Container no"."""
    parts = [meaning("labels", part) for part in re.split(r"[/()\n]", title[:200]) if part.strip()]
    words = title[:200].split()
    halves = [
        [meaning("labels", "".join(half)) for half in (words[:at], words[at:])]
        for at in range(1, len(words))
    ]
    twice = (its[0] for its in (parts, *halves) if len(set(its)) == 1 and its[0])
    return meaning("labels", title) or next(twice, None)


@lru_cache(maxsize=4096)
def mentions(path: str, text: str) -> frozenset[str]:
    """The meanings in a section whose words are among those of `text`.

    A single word must have its accents, without which it is often another word.
    """
    its = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:1000]))
    runs = (its[at : at + count] for at in range(len(its)) for count in (1, 2, 3, 4))
    return frozenset(filter(None, (_phrases(path).get(_phrase(run)) for run in runs)))


def beginning(path: str, text: str) -> str | None:
    """The meaning in a section of the first words of `text`."""
    its = re.findall(r"[^\W_]+", text[:200])
    found = (_phrases(path).get(_phrase(its[:count])) for count in (3, 2, 1))
    return next(filter(None, found), None)


def word(path: str, name: str, language: Language) -> str:
    """The word to write for a meaning. In English that is the meaning's own name."""
    spellings = () if language is Language.ENGLISH else section(path, language).get(name, ())
    return str(spellings[0]) if spellings else name


@cache
def _meanings(path: str) -> Mapping[str, str]:
    return {folded(text): name for name, texts in words(path).items() for text in (*texts, name)}


@cache
def _phrases(path: str) -> Mapping[str, str]:
    spelt = ((name, text) for name, texts in words(path).items() for text in texts)
    return {_phrase(re.findall(r"[^\W_]+", text)): name for name, text in spelt}


def _phrase(run: list[str]) -> str:
    """Accents count wherever they are put: "huỷ" is "hủy"."""
    letters = unicodedata.normalize("NFD", run[0].casefold()) if len(run) == 1 else ""
    return " ".join(map(folded, run)) + "".join(sorted(filter(unicodedata.combining, letters)))


@cache
def _document(language: Language) -> Mapping[str, Any]:
    import tomllib

    return tomllib.loads(Path(__file__).with_name(f"{language}.toml").read_text("utf-8"))
