"""A template of orders, with example rows that can be built and solved as they are."""

from datetime import datetime, timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ttcrp.formats.atomic import write_bytes, write_folder
from ttcrp.formats.orders.fields import Value
from ttcrp.formats.tables import csv_bytes
from ttcrp.formats.text import StrPath
from ttcrp.loading import load_region
from ttcrp.orders.sheets import DATE_FORMAT, Workbook
from ttcrp.orders.sources import ORDER_TABLES
from ttcrp.problem import InputError, SiteKind

if TYPE_CHECKING:
    from ttcrp.geodata import Region

Rows = list[tuple[Value, ...]]

# A day above 12 stays unambiguous when a spreadsheet saves it in the local order.
_FIRST_DAY = datetime(2025, 6, 16)
_SITE_COLUMNS = ("pickup_site", "delivery_site", "start_site", "depot", "site")
_TIME_ENDINGS = ("_earliest", "_latest", "_from", "_until")
_CHOICES = {"kind": '"IF,OF,IE,OE"', "size": '"20,40"', "drop_trailer": '"yes,no"'}
_HELP: Rows = [
    ("all", "", "Replace the example rows with your own. Other columns are ignored."),
    ("all", "sites", "An id or a name from the table of sites, which is only for looking up."),
    ("all", "times", "Local time, like 2025-06-16 08:30. A date alone means 00:00."),
    ("requests", "kind", "IF: full, port to warehouse. OF: full, warehouse to port."),
    ("requests", "kind", "IE: empty, back to a depot. OE: empty, out of a depot's stock."),
    ("requests", "size", "20 or 40. A trailer holds one 40ft container or two of 20ft."),
    ("requests", "pickup_site", "Blank for OE: the solver chooses the depot."),
    ("requests", "delivery_site", "Blank for IE: the solver chooses the depot."),
    ("requests", "earliest, latest", "When service may start. Blank means no limit."),
    ("requests", "service_min", "Minutes to load or unload. Blank means 15."),
    ("requests", "drop_trailer", "yes if the trailer stays at the delivery site."),
    ("trucks", "end_sites", "One site, or a choice like D1 | D2. Blank means the start site."),
    ("trucks", "available_until", "When it must be at its end site. Blank means no limit."),
    ("trailers", "return_sites", "One site, or a choice like D1 | D2. Blank means its depot."),
    ("empties", "", "One row for each empty container in stock. Each OE request takes one."),
    ("return_depots", "", "Where IE containers may be left. With no rows, at any depot."),
    ("return_depots", "sizes", "20, 40 or 20 | 40. Blank means both."),
]


def write_orders_template(
    path: StrPath, *, region: "Region | StrPath | None" = None, overwrite: bool = False
) -> None:
    """Writes a workbook if `path` ends in .xlsx, and otherwise a folder of CSV files."""
    region = load_region(region)
    examples = _examples(region)
    tables = {kind.name: (kind.header, examples[kind.name]) for kind in ORDER_TABLES}
    sites: Rows = [(site.id, site.kind.value, site.name) for site in region.sites]
    tables["site_list"] = (["id", "kind", "name"], sites)
    tables["help"] = (["table", "column", "what to write"], _HELP)
    suffix = Path(path).suffix.lower()
    if suffix in (".csv", ".tsv", ".xls", ".ods"):
        mend = "Name an .xlsx workbook, or a folder for CSV files."
        raise InputError("the template has several tables", file=path, mend=mend)
    targets = [Path(path)] if suffix == ".xlsx" else [Path(path, f"{name}.csv") for name in tables]
    for target in targets:
        if target.exists() and not overwrite:
            mend = "Choose another name, or replace it with --overwrite."
            raise InputError("this exists already, and may hold orders", file=target, mend=mend)
    if suffix == ".xlsx":
        write_bytes(path, _workbook(tables, len(sites)))
    else:
        files = {
            f"{name}.csv": csv_bytes(header, rows, byte_order_mark=True)
            for name, (header, rows) in tables.items()
        }
        write_folder(path, files)


def _examples(region: "Region") -> dict[str, Rows]:
    port, warehouse, depot = (
        next((site.id for site in region.sites if site.kind is kind), region.sites[0].id)
        for kind in (SiteKind.PORT, SiteKind.WAREHOUSE, SiteKind.DEPOT)
    )

    def at(day: int, hour: int) -> datetime:
        return _FIRST_DAY + timedelta(days=day, hours=hour)

    def visit(site: str, day: int) -> tuple[Value, ...]:
        return site, at(day, 8), at(day, 17), 15

    any_depot = (None, None, None, 15)
    return {
        "requests": [
            ("R1", "IF", 20, *visit(port, 0), *visit(warehouse, 1), "no"),
            ("R2", "OE", 20, *any_depot, *visit(warehouse, 1), "no"),
            ("R3", "OF", 40, *visit(warehouse, 2), port, None, at(3, 17), 15, "no"),
            ("R4", "IE", 20, *visit(warehouse, 2), *any_depot, "no"),
            ("R5", "IF", 40, *visit(port, 3), *visit(warehouse, 4), "yes"),
        ],
        "trucks": [(f"T{n}", depot, depot, at(0, 6), None) for n in (1, 2)],
        "trailers": [(f"M{n}", depot, depot) for n in (1, 2, 3)],
        "empties": [("E1", depot, 20), ("E2", depot, 40)],
        "return_depots": [
            (site.id, "20 | 40") for site in region.sites if site.kind is SiteKind.DEPOT
        ],
    }


def _workbook(tables: dict[str, tuple[list[str], Rows]], site_count: int) -> bytes:
    book = Workbook()
    sheets = {name: book.add_sheet(name, header, rows) for name, (header, rows) in tables.items()}
    for kind in ORDER_TABLES:
        _guide_typing(sheets[kind.name], f"site_list!$A$2:$A${site_count + 1}")
    sheets["help"].column_dimensions["C"].width = 80
    return book.to_bytes()


def _guide_typing(sheet: Any, site_range: str) -> None:
    """Offers drop-down lists and a date format. Other text, such as a site's name, is let in."""
    from openpyxl.worksheet.datavalidation import DataValidation

    for title in sheet[1]:
        letter = title.column_letter
        if title.value.endswith(_TIME_ENDINGS):
            sheet.column_dimensions[letter].number_format = DATE_FORMAT
        if choices := site_range if title.value in _SITE_COLUMNS else _CHOICES.get(title.value):
            cells = f"{letter}2:{letter}1048576"
            sheet.add_data_validation(DataValidation(type="list", formula1=choices, sqref=cells))
