"""Workbooks that are pleasant to read, in either language, and in which text stays text."""

import io
import re
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any

from ttcrp.formats import vocabulary
from ttcrp.formats.orders.fields import Value
from ttcrp.formats.vocabulary import Language
from ttcrp.itinerary import Step, is_empty
from ttcrp.problem import InputError, Request, Visit
from ttcrp.problem.clock import WALL_CLOCK, Clock
from ttcrp.problem.spelling import quoted

DATE_FORMAT = "yyyy-mm-dd hh:mm"
EXACT_DATE_FORMAT = "yyyy-mm-dd hh:mm:ss"
"""A spreadsheet saves to CSV what it shows, and a plan without its seconds does not add up."""
HEADER_COLOUR = "1F3A5F"

_LONGEST_TITLE = 31
_WIDEST_COLUMN = 60
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_NOT_IN_TITLES = re.compile(r"[\[\]:*?/\\'\x00-\x1f\ufffe\uffff]")


class Phrases:
    """The sentences of a workbook, in one of the vocabulary's languages, with local times."""

    def __init__(self, language: Language | str, clock: Clock = WALL_CLOCK) -> None:
        if language not in list(Language):
            problem = f"{quoted(language)} is not a language"
            raise InputError(problem, mend=f"Use {' or '.join(Language)}.")
        self.language = Language(language)
        self._local = clock.to_datetime
        self._phrases = vocabulary.section("phrases", self.language)

    def __call__(self, name: str, /, **values: object) -> str:
        return str(self._phrases[name]).format(**values)

    def kind(self, request: Request) -> str:
        return vocabulary.word("kinds", request.kind.value, self.language)

    def cargo(self, request: Request) -> str:
        return self("empty_box" if is_empty(request) else "full_box", size=request.size.value)

    def task(self, step: Step) -> str:
        name = step.stop.action.value
        if step.request and is_empty(step.request):
            name += "_empty"
        task = self(name, trailer=step.handled_trailer)
        if step.fetches_trailer or step.drops_trailer:
            name = "with_trailer" if step.fetches_trailer else "drop_trailer"
            task += self(name, trailer=step.handled_trailer)
        return task

    def window(self, visit: Visit, *, on_day_of_s: int | None = None) -> str:
        """It ends at the due time, if that comes first."""
        ends_s = (bound_s for bound_s in (visit.due_s, visit.latest_s) if bound_s is not None)
        opens, closes = (
            None if bound_s is None else self.moment(bound_s, on_day_of_s=on_day_of_s)
            for bound_s in (visit.earliest_s, min(ends_s, default=None))
        )
        if opens and closes:
            return self("window", opens=opens, closes=closes)
        if closes:
            return self("deadline", closes=closes)
        return self("not_before", opens=opens) if opens else ""

    def day(self, moment_s: int) -> str:
        moment = self._local(moment_s)
        weekday = self._phrases["weekdays"][moment.weekday()]
        return self("day", weekday=weekday, date=moment)

    def moment(self, moment_s: int, *, on_day_of_s: int | None = None) -> str:
        """The time of day, with its date unless it is on the same day as the other moment."""
        moment = self._local(moment_s)
        if on_day_of_s is not None and self._local(on_day_of_s).date() == moment.date():
            return f"{moment:%H:%M}"
        return self("moment", date=moment)

    def duration(self, duration_s: int) -> str:
        hours, minutes = divmod(round(duration_s / 60), 60)
        parts = [self("hours", count=hours)] if hours else []
        return " ".join(parts + ([self("minutes", count=minutes)] if minutes or not hours else []))


class Workbook:
    def __init__(self, *, hidden_title: str = "hidden") -> None:
        import openpyxl

        self._book = openpyxl.Workbook()
        self._book.remove(self._book.active)
        self._book.properties.creator = "ttcrp"
        self._hidden_title = hidden_title
        self._titles = {"history", hidden_title}  # Excel keeps the first for itself

    def add_sheet(
        self,
        title: str,
        header: Sequence[str],
        rows: Iterable[Sequence[Value]],
        *,
        date_format: str = DATE_FORMAT,
    ) -> Any:
        """Adds a table under a fixed header, and returns the openpyxl sheet."""
        from openpyxl.styles import Font, PatternFill

        sheet = self.add_blank_sheet(title)
        longest = [0] * len(header)
        for row_number, row in enumerate((header, *rows), start=1):
            for index, value in enumerate(row):
                if value is not None:
                    put(sheet.cell(row_number, index + 1), value, date_format)
                    longest[index] = max(longest[index], len(str(value)))
        for cell, length in zip(sheet[1], longest, strict=True):
            cell.font = Font(name="Calibri", bold=True, color="FFFFFF")
            cell.fill = PatternFill("solid", fgColor=HEADER_COLOUR)
            sheet.column_dimensions[cell.column_letter].width = min(length + 3, _WIDEST_COLUMN)
        sheet.freeze_panes = "A2"
        sheet.print_title_rows = "1:1"
        return sheet

    def add_blank_sheet(self, title: str) -> Any:
        """Adds a sheet that prints across the long side of A4, one page wide."""
        sheet = self._book.create_sheet(self._free_title(title))
        sheet.page_setup.paperSize = sheet.PAPERSIZE_A4
        sheet.page_setup.orientation = "landscape"
        sheet.page_setup.fitToHeight = 0
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        return sheet

    def add_hidden_sheet(self, rows: Iterable[Sequence[Value]]) -> None:
        sheet = self._book.create_sheet(self._hidden_title)
        sheet.sheet_state = "hidden"
        for row_number, row in enumerate(rows, start=1):
            for column_number, value in enumerate(row, start=1):
                put(sheet.cell(row_number, column_number), value)

    def to_bytes(self) -> bytes:
        stream = io.BytesIO()
        self._book.save(stream)
        return stream.getvalue()

    def _free_title(self, wanted: str) -> str:
        stem = _NOT_IN_TITLES.sub("_", wanted).strip() or "_"
        title, copy = stem[:_LONGEST_TITLE], 1
        while title.lower() in self._titles:
            copy += 1
            title = f"{stem[: _LONGEST_TITLE - len(str(copy)) - 1]}~{copy}"
        self._titles.add(title.lower())
        return title


def put(cell: Any, value: Value, date_format: str = DATE_FORMAT) -> None:
    if isinstance(value, str):
        cell.value = _NOT_IN_XML.sub("\ufffd", value)
        if cell.data_type != "s":  # openpyxl took "=1+1" for a formula, or "#N/A" for an error
            cell.data_type = "s"
            cell.quotePrefix = True
    else:
        cell.value = value
    if isinstance(value, datetime):
        cell.number_format = date_format
