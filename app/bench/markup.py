"""Tables of text as Markdown and LaTeX, in which a user's names stay text."""

import re
from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

_LATEX_WORDS = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # after a row's \\, these two would be read as its options
    "*": "{*}",
    **{sign: f"\\{sign}" for sign in "&%$#_{}"},
}


class Table(NamedTuple):
    """The first row is the header, and the columns after `text_columns` hold numbers."""

    title: str
    rows: list[list[str]]
    text_columns: int
    bold: Collection[tuple[int, int]] = ()

    def markdown(self) -> str:
        header, *body = self.cells(markdown_text, "**{}**".format)
        rule = ["---"] * self.text_columns + ["---:"] * (len(header) - self.text_columns)
        return "".join(f"| {' | '.join(row)} |\n" for row in (header, rule, *body))

    def latex(self, *, columns: str = "", head: Sequence[Sequence[str]] = ()) -> str:
        """A tabular that needs no package. `columns` and `head` are LaTeX, if given."""
        header, *body = self.cells(latex_text, r"\textbf{{{}}}".format)
        columns = columns or "l" * self.text_columns + "r" * (len(header) - self.text_columns)
        lines = [
            f"% {_one_line(self.title)}",
            rf"\begin{{tabular}}{{{columns}}}",
            r"\hline",
            *(" & ".join(row) + r" \\" for row in head or [header]),
            r"\hline",
            *(" & ".join(row) + r" \\" for row in body),
            r"\hline",
            r"\end{tabular}",
        ]
        return "\n".join(lines) + "\n"

    def cells(self, text: Callable[[str], str], bold: Callable[[str], str]) -> list[list[str]]:
        return [
            [bold(text(cell)) if (y, x) in self.bold else text(cell) for x, cell in enumerate(row)]
            for y, row in enumerate(self.rows)
        ]


def number(value: float | None, digits: int) -> str:
    return "-" if value is None else f"{value:z.{digits}f}"


def _one_line(text: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text)


def markdown_text(text: str) -> str:
    escaped = re.sub(r"[\\`*_\[\]|~$]", r"\\\g<0>", _one_line(text))
    return escaped.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def latex_text(text: str) -> str:
    return "".join(_LATEX_WORDS.get(sign, sign) for sign in _one_line(text))
