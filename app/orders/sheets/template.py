"""A template of orders, with example rows that can be built and solved as they are."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple
from zipfile import is_zipfile

from ttcrp.formats import vocabulary
from ttcrp.formats.orders.fields import Value
from ttcrp.formats.orders.places import SITE_COLUMNS
from ttcrp.formats.outputs import FileKind, Holds, OutputFolder, write_output
from ttcrp.formats.tables import csv_bytes
from ttcrp.formats.text import StrPath
from ttcrp.formats.vocabulary import Language
from ttcrp.loading import load_region
from ttcrp.orders.sheets.workbook import DATE_FORMAT, Phrases, Workbook
from ttcrp.problem import InputError, SiteKind

if TYPE_CHECKING:
    from ttcrp.geodata import Region

Records = list[dict[str, Value]]

# A day above 12 stays unambiguous when a spreadsheet saves it in the local order.
_FIRST_DAY = datetime(2025, 6, 16)
_COLUMNS = {
    "requests": (
        *("id", "kind", "size", "quantity", "pickup_site", "delivery_site"),
        *("date", "time", "cut_off", "weight_t", "line", "drop_trailer"),
        *("empty_from", "empty_to", "wait_min", "trailer"),
        *("trucks", "alone", "outsource_cost", "delivery_due", "per_late_hour"),
        *("pickup_earliest", "pickup_latest", "delivery_earliest", "delivery_latest"),
        *("pickup_service_min", "delivery_service_min", "container_no", "booking"),
    ),
    "trucks": (
        *("id", "start_site", "end_sites", "available_from", "available_until"),
        *("shifts", "payload", "driver"),
    ),
    "trailers": ("id", "depot", "return_sites", "payload", "room", "available_from"),
    "empties": ("id", "depot", "size", "line"),
    "return_depots": ("site", "sizes", "lines"),
    "sites": (
        "name",
        "kind",
        "lat",
        "lon",
        "at",
        "open",
        "trucks",
        "lorry_ban",
        "inside_min",
        "zone",
    ),
    "traffic": ("hours", "speed", "zone"),
    "settings": ("setting", "value"),
}
_SITE_COLUMNS = (*SITE_COLUMNS, "start_site", "depot", "site", "at")
_TIME_ENDINGS = ("_earliest", "_latest", "available_from", "_until", "cut_off", "_due")


class _Table(NamedTuple):
    title: str
    header: list[str]
    rows: list[list[Value]]


def write_orders_template(
    path: StrPath,
    *,
    region: "Region | StrPath | None" = None,
    overwrite: bool = False,
    language: Language | str = Language.ENGLISH,
    force: bool = False,
) -> None:
    """Writes a workbook if `path` ends in .xlsx, and otherwise a folder of CSV files.

    `language` is "en" or "vi". A template that was filled in is replaced only with `force`, of
    which `overwrite` is another name.
    """
    language = Phrases(language).language
    tables = _tables(load_region(region), language)
    suffix = Path(path).suffix.lower()
    if suffix in (".csv", ".tsv", ".xls", ".ods"):
        mend = "Name an .xlsx workbook, or a folder for CSV files."
        raise InputError("the template has several tables", file=path, mend=mend)
    force = force or overwrite
    if suffix == ".xlsx":
        if not force and Path(path).is_file() and not is_zipfile(path):
            mend = "Choose another name, or replace it with --force (or --overwrite)."
            raise InputError("this exists already, and may hold orders", file=path, mend=mend)
        data = _workbook(tables, language)
        write_output(path, data, FileKind.XLSX, holds=Holds.ORDERS, force=force)
    else:
        files = {
            f"{table.title}.csv": csv_bytes(table.header, table.rows, byte_order_mark=True)
            for table in tables.values()
        }
        OutputFolder(path, "template", force=force).write(files)


def _tables(region: "Region", language: Language) -> dict[str, _Table]:
    def table_title(name: str) -> str:
        return vocabulary.word(
            "tables" if name in vocabulary.words("tables") else "whole_names", name, language
        )

    def column_title(table: str, name: str) -> str:
        section = "labels" if name in vocabulary.words("labels") else f"columns.{table}"
        return vocabulary.word(section, name, language)

    examples = _examples(region, language)
    tables = {
        name: _Table(
            table_title(name),
            [column_title(name, column) for column in columns],
            [[record.get(column) for column in columns] for record in examples[name]],
        )
        for name, columns in _COLUMNS.items()
    }
    tables["site_list"] = _Table(
        table_title("site_list"),
        [column_title("sites", name) for name in ("id", "kind", "name")],
        [
            [s.id, vocabulary.word("site_kinds", s.kind.value, language), s.name]
            for s in region.sites
        ],
    )
    texts = vocabulary.section("template", language)
    tables["help"] = _Table(
        table_title("help"),
        texts["help_header"],
        [
            [table_title(table), column_title(table, name), how]
            for table, name, how in texts["help"]
        ],
    )
    return tables


def _examples(region: "Region", language: Language) -> dict[str, Records]:
    """They state no shift, payload or price: one that was left in by mistake would bind."""
    port, warehouse, depot = (
        next((site.id for site in region.sites if site.kind is kind), region.sites[0].id)
        for kind in (SiteKind.PORT, SiteKind.WAREHOUSE, SiteKind.DEPOT)
    )

    def at(day: int, hour: int = 0) -> datetime:
        return _FIRST_DAY + timedelta(days=day, hours=hour)

    def order(number: int, kind: str, size: int, day: int, **cells: Value) -> dict[str, Value]:
        word = vocabulary.word("kinds", kind, language)
        appointment: dict[str, Value] = {"date": at(day), "time": "08:00-17:00"}
        return {"id": f"R{number}", "kind": word, "size": size, **appointment, **cells}

    yes = vocabulary.word("truth", "yes", language)
    return {
        "requests": [
            order(1, "IF", 20, 1, pickup_site=port, delivery_site=warehouse, weight_t=12),
            order(2, "OE", 20, 1, delivery_site=warehouse),
            order(3, "OF", 40, 2, pickup_site=warehouse, delivery_site=port, cut_off=at(3, 17)),
            order(4, "IE", 20, 2, pickup_site=warehouse),
            order(5, "IF", 40, 4, pickup_site=port, delivery_site=warehouse, drop_trailer=yes),
        ],
        "trucks": [
            {"id": f"T{n}", "start_site": depot, "end_sites": depot, "available_from": at(0, 6)}
            for n in (1, 2)
        ],
        "trailers": [{"id": f"M{n}", "depot": depot, "return_sites": depot} for n in (1, 2, 3)],
        "empties": [{"id": f"E{n}", "depot": depot, "size": 20 * n} for n in (1, 2)],
        "return_depots": [
            {"site": site.id, "sizes": "20 | 40"}
            for site in region.sites
            if site.kind is SiteKind.DEPOT
        ],
        "sites": [],
        "traffic": [],
        "settings": [
            {"setting": vocabulary.word("settings", name, language)}
            for name in vocabulary.words("settings")
        ],
    }


def _workbook(tables: Mapping[str, _Table], language: Language) -> bytes:
    book = Workbook()
    sheets = {name: book.add_sheet(*table) for name, table in tables.items()}
    sites, texts = tables["site_list"], vocabulary.section("template", language)
    choices = dict.fromkeys(_SITE_COLUMNS, f"'{sites.title}'!$A$2:$A${len(sites.rows) + 1}")
    for name, columns in _COLUMNS.items():
        lists = {"kind": "site_kinds" if name == "sites" else "kinds"}
        lists |= dict.fromkeys(("drop_trailer", "alone"), "truth")
        for column, section in lists.items():
            words = (vocabulary.word(section, word, language) for word in vocabulary.words(section))
            choices[column] = f'"{",".join(words)}"'
        hints = {column: how for table, column, how in texts["help"] if table == name}
        _guide_typing(sheets[name], columns, choices | {"size": '"20,40"'}, hints)
    sheets["help"].column_dimensions["C"].width = 110
    return book.to_bytes()


def _guide_typing(
    sheet: Any, columns: tuple[str, ...], choices: Mapping[str, str], hints: Mapping[str, str]
) -> None:
    """Offers drop-down lists, hints and a date format. Other text, such as a name, is let in."""
    from openpyxl.worksheet.datavalidation import DataValidation

    for title, column in zip(sheet[1], columns, strict=True):
        letter = title.column_letter
        dimensions = sheet.column_dimensions[letter]
        if column.endswith(_TIME_ENDINGS):
            dimensions.number_format, dimensions.width = DATE_FORMAT, 19
        if column == "date":
            for styled in (dimensions, *sheet[letter][1:]):
                styled.number_format = "yyyy-mm-dd"
        cells = f"{letter}2:{letter}1048576"
        if column in choices:
            rule = DataValidation(type="list", formula1=choices[column], sqref=cells)
            sheet.add_data_validation(rule)
        elif column in hints:
            rule = DataValidation(prompt=hints[column], showInputMessage=True, sqref=cells)
            sheet.add_data_validation(rule)
