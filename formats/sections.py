"""Text made of sections: a title line that begins with "#", and then rows of whole numbers."""

import re

from ttcrp.problem.errors import InputError
from ttcrp.problem.spelling import folded, quoted

_Line = tuple[int, list[int]]


class Sections:
    def __init__(self, text: str) -> None:
        self._sections: list[tuple[str, list[_Line]]] = [("", [])]
        for number, line in enumerate(text.split("\n"), start=1):
            if line.lstrip().startswith("#"):
                self._sections.append((folded(line[:200]), []))
            elif words := line.split():
                self._sections[-1][1].append((number, [_whole(word, number) for word in words]))

    def rows(self, title: str, *widths: int, counted_by: str | None = None) -> list[list[int]]:
        """The rows under the title that begins so. Their count comes first, or in `counted_by`."""
        lines = self._lines(title)
        counts, lines = (self._lines(counted_by), lines) if counted_by else (lines[:1], lines[1:])
        if [numbers for _, numbers in counts] != [[len(lines)]]:
            problem = f"it has {len(lines)} rows, which is not the number stated"
            raise InputError(problem, place=f"section {quoted(title)}", mend="Correct one of them.")
        for number, numbers in lines:
            if len(numbers) not in widths:
                raise InputError(
                    f"the row has {len(numbers)} numbers",
                    place=f"line {number}",
                    mend=f"Give {' or '.join(map(str, widths))}.",
                )
        return [numbers for _, numbers in lines]

    def _lines(self, title: str) -> list[_Line]:
        found = [lines for name, lines in self._sections if name.startswith(folded(title))]
        if len(found) != 1:
            problem = f"{len(found)} sections begin with {quoted('#' + title)}"
            raise InputError(problem, mend="There must be one. The file may be cut short.")
        return found[0]


def _whole(word: str, line: int) -> int:
    if not re.fullmatch(r"-?\d{1,18}", word):
        raise InputError(f"{quoted(word)} is not a whole number", place=f"line {line}")
    return int(word)
