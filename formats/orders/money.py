"""Amounts of money as people write them: "2,500,000", "2.500.000 đ", "2,5 triệu", "€1.20/km"."""

import re
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass

from ttcrp.formats import vocabulary
from ttcrp.formats.orders.findings import Findings
from ttcrp.formats.tables import Row
from ttcrp.problem.limits import MAX_PRICE
from ttcrp.problem.spelling import quoted

_SIGNS = {"₫": "VND", "€": "EUR", "£": "GBP", "$": "USD"}
_FIGURES = re.compile(r"-?\d(?:[\d.,' ]*\d)?")
_WORD = re.compile(rf"[^\W\d_]+|[{''.join(_SIGNS)}]")
_PER = re.compile(r"/|\b(?:per|mỗi)\b", re.IGNORECASE)
_REMARK = re.compile(r"[(\[]([^)\]]*)")
_ONE_MARK = re.compile(r"(?<![\d.,])\d{1,3}[.,]\d{3}(?![\d.,])")
_CENTS_MATTER_BELOW = 1000
_LEAST_DONG = 500
_HOW = "Write it like 2,500,000 or 2.500.000 đ."


@dataclass
class Money:
    """Reads the prices of one instance, which has one currency and only whole numbers."""

    currency: str = ""
    is_in_cents: bool = False

    @property
    def unit(self) -> str:
        return f"{self.currency} cents".strip() if self.is_in_cents else self.currency

    def note_currency(self, text: str, row: Row, column: str) -> None:
        currency = _currency(text) or text
        if self.currency not in ("", currency):
            problem = f"this is in {currency}, and another price is in {self.currency}"
            raise row.error(problem, column=column, mend="Give all prices in one currency.")
        self.currency = currency

    def survey(self, row: Row, column: str, findings: Findings) -> None:
        """Learns from a cell, before any is read, the currency and whether it needs cents."""
        amount = self._amount(row, column)
        self.is_in_cents |= _has_cents(amount)
        if self.currency != "VND" and _ONE_MARK.search(row.text(column)) and amount >= 1000:
            findings.assume("In a price, a mark before three digits groups thousands", row)

    def read(self, row: Row, column: str, per: Collection[str]) -> int:
        """`per` are the units that the cell may name after a slash."""
        stated = _PER.split(row.text(column)[:200], maxsplit=1)[1:]
        if stated and vocabulary.meaning("units", stated[0]) not in per:
            problem = f"this price is not per {quoted(stated[0].strip())}"
            raise row.error(problem, column=column, mend=f"Give it per {' or '.join(per)}.")
        amount = self._amount(row, column)
        if self.currency == "VND" and 0 < amount < _LEAST_DONG:
            problem = f"{amount:g} VND is too little, and may be in thousands"
            raise row.error(problem, column=column, mend=_HOW)
        if _has_cents(amount) and not self.is_in_cents:
            raise row.error(f"{amount:g} is not a whole number", column=column, mend="Round it.")
        return round(amount * (100 if self.is_in_cents else 1))

    def _is_known(self, word: str) -> bool:
        return bool(_times(word) or _currency(word)) or word.upper() == self.currency.upper()

    def _amount(self, row: Row, column: str) -> float:
        text = _PER.split(unicodedata.normalize("NFKC", row.text(column)[:200]))[0]
        words: list[str] = []
        if isinstance(row.cells[column], str):
            figures, words = _FIGURES.findall(text), _WORD.findall(text)
            if len(figures) != 1 or "%" in text or not all(map(self._is_known, words)):
                problem = f"{quoted(row.text(column))} is not an amount of money"
                raise row.error(problem, column=column, mend=_HOW)
            row = row.with_cell(column, figures[0])
        remarks = " ".join(_REMARK.findall(row.titles.get(column, "")))
        titled = _WORD.findall(re.sub(r"\b1[.,]?000\b", "k", _PER.split(remarks)[0]))
        for word in filter(_currency, (*words, *titled)):
            self.note_currency(word, row, column)
        times = next(filter(None, map(_times, words or titled)), 1)
        read = row.number if times > 1000 else row.amount  # 1.250 million is no billion
        return round(read(column, minimum=0, maximum=MAX_PRICE / times) * times, 6)


def _has_cents(amount: float) -> bool:
    return amount < _CENTS_MATTER_BELOW and not amount.is_integer()


def _currency(word: str) -> str | None:
    return _SIGNS.get(word) or vocabulary.meaning("currencies", word)


def _times(word: str) -> int:
    return int(vocabulary.meaning("multiples", word) or 0)
