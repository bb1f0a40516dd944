"""What `ttcrp orders build` and `ttcrp plan` share: their options, and saying what was read."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ttcrp.cli.terminal import say, warn
from ttcrp.formats.tables import TableOptions
from ttcrp.problem import InputError
from ttcrp.problem.limits import MAX_DURATION_S, MAX_TRAILER_UNITS, MAX_WEIGHT_KG
from ttcrp.problem.spelling import quoted

if TYPE_CHECKING:
    from ttcrp.orders.building import Orders

_TIMES = "Times"
_NAMES = "If the tables use other names"

OrdersArgument = Annotated[
    list[Path],
    typer.Argument(
        metavar="ORDERS...",
        help="A workbook, a folder of CSV files, or the files themselves, in English or "
        "Vietnamese. `ttcrp orders template` shows the tables.",
    ),
]
PayloadOption = Annotated[
    float | None,
    typer.Option(metavar="T", help="The most weight on one trailer.", show_default="no limit"),
]
TrailerUnitsOption = Annotated[
    int | None,
    typer.Option(
        metavar="N",
        min=1,
        max=MAX_TRAILER_UNITS,
        help="How many 20ft boxes a trailer holds.",
        show_default="2",
    ),
]
ServiceOption = Annotated[
    float,
    typer.Option(
        metavar="MIN", help="The service time that a blank cell stands for.", rich_help_panel=_TIMES
    ),
]
HitchOption = Annotated[
    float, typer.Option(metavar="MIN", help="The time to take a trailer.", rich_help_panel=_TIMES)
]
UnhitchOption = Annotated[
    float, typer.Option(metavar="MIN", help="The time to return a trailer.", rich_help_panel=_TIMES)
]
AppointmentOption = Annotated[
    float | None,
    typer.Option(
        metavar="MIN",
        help="How long after an appointment's time the service may still start.",
        show_default="60",
        rich_help_panel=_TIMES,
    ),
]
LoadingOption = Annotated[
    float | None,
    typer.Option(
        metavar="MIN",
        help="The time to load or unload a box between the legs of a two-leg order.",
        show_default="120",
        rich_help_panel=_TIMES,
    ),
]
ColumnOption = Annotated[
    list[str] | None,
    typer.Option(
        metavar="THEIRS=OURS",
        help="What a column holds, as in 'Hạn tàu=cut_off'; or 'label' for free text, or 'skip'. "
        "Repeatable.",
        rich_help_panel=_NAMES,
    ),
]
SheetOption = Annotated[
    list[str] | None,
    typer.Option(
        metavar="THEIRS=OURS",
        help="What a sheet or file holds, as in 'Tuần 52=requests'; or 'skip'. Repeatable.",
        rich_help_panel=_NAMES,
    ),
]


def read_and_tell(
    orders: list[Path],
    *,
    region: Path | None,
    name: str,
    driving_limits: str | None,
    payload_tonnes: float | None,
    trailer_units: int | None,
    service_minutes: float,
    hitch_minutes: float,
    unhitch_minutes: float,
    appointment_minutes: float | None,
    loading_minutes: float | None,
    column: list[str] | None,
    sheet: list[str] | None,
    options: TableOptions,
) -> "Orders":
    from ttcrp.orders.building import build_orders, limits_of
    from ttcrp.orders.settings import Settings

    built = build_orders(
        orders,
        region=region,
        name=name,
        service_s=_seconds(service_minutes, "--service-minutes"),
        trailer_pickup_s=_seconds(hitch_minutes, "--hitch-minutes"),
        trailer_return_s=_seconds(unhitch_minutes, "--unhitch-minutes"),
        options=options,
        settings=Settings(
            driving_limits=limits_of(driving_limits),
            payload_kg=None if payload_tonnes is None else _kilograms(payload_tonnes),
            trailer_units=trailer_units,
            appointment_s=_optional_seconds(appointment_minutes, "--appointment-minutes"),
            loading_s=_optional_seconds(loading_minutes, "--loading-minutes"),
        ),
        columns=_pairs(column, "--column"),
        sheets=_pairs(sheet, "--sheet"),
    )
    summary = built.summary
    for line in (*summary.facts, *summary.unused):
        say(line)
    if summary.readings:
        say("Assumed:")
    for line in summary.readings:
        say(f"  {line}")
    for doubt in summary.doubts:
        warn(f"warning: {doubt}")
    return built


def _seconds(minutes: float, option: str) -> int:
    if not 0 <= minutes * 60 <= MAX_DURATION_S:
        raise InputError(f"{option} is {minutes:g}", mend="Give a number of minutes, 0 or more.")
    return round(minutes * 60)


def _optional_seconds(minutes: float | None, option: str) -> int | None:
    return None if minutes is None else _seconds(minutes, option)


def _kilograms(tonnes: float) -> int:
    if not 0 < tonnes * 1000 <= MAX_WEIGHT_KG:
        raise InputError(f"--payload-tonnes is {tonnes:g}", mend="Give tonnes, more than 0.")
    return round(tonnes * 1000)


def _pairs(texts: list[str] | None, option: str) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for text in texts or ():
        theirs, _, ours = map(str.strip, text.rpartition("="))
        if not (theirs and ours):
            raise InputError(f"{option} is {quoted(text)}", mend="Write it as THEIRS=OURS.")
        if pairs.setdefault(theirs, ours) != ours:
            raise InputError(f"{option} names {quoted(theirs)} twice", mend="Keep one.")
    return pairs
