"""What `ttcrp orders build` and `ttcrp plan` share: their options, and saying what was read."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ttcrp.cli.options import DateOrderOption, DecimalOption, EncodingOption, RegionOption
from ttcrp.cli.terminal import say
from ttcrp.formats.tables import TableOptions
from ttcrp.problem import DRIVING_PRESETS, InputError
from ttcrp.problem.limits import MAX_DURATION_S, MAX_TRAILER_UNITS, MAX_WEIGHT_KG
from ttcrp.problem.spelling import quoted

if TYPE_CHECKING:
    from ttcrp.formats.orders.findings import Findings
    from ttcrp.orders.options import OrderOptions
    from ttcrp.orders.reading.building import Orders

_TIMES = "Times"
_ANSWERS = "If the orders leave something to decide"

OrdersArgument = Annotated[
    list[Path],
    typer.Argument(
        metavar="ORDERS...",
        help="A workbook, a folder of CSV files, or the files themselves, in English or "
        "Vietnamese. `ttcrp orders template` shows the tables.",
    ),
]


def _minutes(help: str, shown: str | bool = True) -> Any:
    return typer.Option(metavar="MIN", help=help, show_default=shown, rich_help_panel=_TIMES)


def _answer(metavar: str, help: str) -> Any:
    return typer.Option(metavar=metavar, help=help, rich_help_panel=_ANSWERS)


def _order_options(
    *,
    region: RegionOption = None,
    driving_limits: Annotated[
        str | None,
        typer.Option(
            metavar="|".join([*DRIVING_PRESETS, "none", "FILE"]),
            help="The limits on driving: a preset, or a JSON or YAML file that lists them.",
            show_default="vietnam for sites in Vietnam, else eu",
        ),
    ] = None,
    payload_tonnes: Annotated[
        float | None,
        typer.Option(
            metavar="T",
            help="The most weight on a trailer that has no payload of its own.",
            show_default="30.48, or the heaviest order",
        ),
    ] = None,
    trailer_units: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            min=1,
            max=MAX_TRAILER_UNITS,
            help="How many 20ft boxes a trailer holds.",
            show_default="2",
        ),
    ] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option(
            "--set",
            metavar="SETTING=VALUE",
            help="A row of the table of settings, as in per_late_hour=300,000, alone=yes or "
            "'shifts=Mo-Sa 06:00-20:00'. Repeatable.",
        ),
    ] = None,
    traffic: Annotated[
        list[str] | None,
        typer.Option(
            metavar="rush-hours|hanoi-ban|none|FILE",
            help="Speeds by the hour, and zones with lorry bans. Repeatable.",
            show_default="the region's",
        ),
    ] = None,
    service_minutes: Annotated[float, _minutes("The service time for a blank cell.")] = 15,
    hitch_minutes: Annotated[float, _minutes("The time to take a trailer.")] = 15,
    unhitch_minutes: Annotated[float, _minutes("The time to return a trailer.")] = 0,
    appointment_minutes: Annotated[
        float | None, _minutes("How long after an appointment the service may still start.", "60")
    ] = None,
    loading_minutes: Annotated[
        float | None, _minutes("The time to load or unload between an order's two legs.", "120")
    ] = None,
    column: Annotated[
        list[str] | None,
        _answer(
            "THEIRS=OURS",
            "What a column holds, as in 'Hạn tàu=cut_off'; or 'label' to show it to drivers, or "
            "'skip'. Repeatable.",
        ),
    ] = None,
    sheet: Annotated[
        list[str] | None,
        _answer(
            "THEIRS=OURS",
            "What a sheet or file holds, as in 'Tuần 52=requests'; or 'skip'. Repeatable.",
        ),
    ] = None,
    status: Annotated[
        list[str] | None,
        _answer("TEXT=plan|skip", "What to do with the rows that have a status. Repeatable."),
    ] = None,
    hidden_rows: Annotated[str | None, _answer("plan|skip", "What to do with hidden rows.")] = None,
    accept: Annotated[
        list[str] | None,
        _answer("SLIP", "A likely slip that is meant, such as date-gap. Repeatable."),
    ] = None,
    time_zone: Annotated[
        str | None, _answer("ZONE", "The zone of the orders' times, if not that of their sites.")
    ] = None,
    encoding: EncodingOption = None,
    date_order: DateOrderOption = None,
    decimal: DecimalOption = None,
) -> "OrderOptions":
    from ttcrp.orders.options import OrderOptions

    return OrderOptions(
        region=region,
        name=None,
        service_s=_seconds(service_minutes, "--service-minutes"),
        trailer_pickup_s=_seconds(hitch_minutes, "--hitch-minutes"),
        trailer_return_s=_seconds(unhitch_minutes, "--unhitch-minutes"),
        options=TableOptions(encoding, date_order, decimal),
        driving_limits=driving_limits,
        payload_kg=None if payload_tonnes is None else _kilograms(payload_tonnes),
        trailer_units=trailer_units,
        appointment_s=_optional_seconds(appointment_minutes, "--appointment-minutes"),
        loading_s=_optional_seconds(loading_minutes, "--loading-minutes"),
        columns=_pairs(column, "--column"),
        sheets=_pairs(sheet, "--sheet"),
        statuses=_pairs(status, "--status"),
        hidden_rows=hidden_rows,
        accept=accept or (),
        time_zone=time_zone,
        traffic=traffic or None,
        settings=_pairs(settings, "--set", "SETTING=VALUE"),
    )


def with_order_options(command: Callable[..., None]) -> Callable[..., None]:
    """Gives a command the options of orders, which reach it as its one parameter `options`."""
    own = dict(inspect.signature(command).parameters)
    shared = inspect.signature(_order_options).parameters
    del own["options"]

    def run(**values: Any) -> None:
        options = _order_options(**{name: values.pop(name) for name in shared})
        command(**values, options=options)

    run.__name__, run.__doc__ = command.__name__, command.__doc__
    parameters = [*own.values(), *shared.values()]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {each.name: each.annotation for each in parameters}
    return run


def read_and_tell(
    orders: list[Path], options: "OrderOptions", *, now: str | None = None
) -> "Orders":
    from ttcrp.formats.orders.findings import Choice
    from ttcrp.orders.findings import MustDecideError
    from ttcrp.orders.reading.building import build_orders

    try:
        built = build_orders(orders, options, now=now)
    except MustDecideError as error:
        _tell(error.findings)
        raise InputError(error.told(Choice.in_shell)) from None
    for fact in built.facts:
        say(fact)
    _tell(built.findings)
    return built


def _tell(findings: "Findings") -> None:
    from ttcrp.formats.orders.findings import Level

    for level in (Level.ASSUMED, Level.LEFT_OUT):
        if found := findings.at(level):
            say(f"{level.capitalize()}:", style="bold")
        for finding in found:
            say(f"  {finding}")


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


def _pairs(texts: list[str] | None, option: str, form: str = "THEIRS=OURS") -> dict[str, str]:
    pairs: dict[str, str] = {}
    for text in texts or ():
        theirs, _, ours = map(str.strip, text.rpartition("="))
        if not (theirs and ours):
            raise InputError(f"{option} is {quoted(text)}", mend=f"Write it as {form}.")
        if pairs.setdefault(theirs, ours) != ours:
            raise InputError(f"{option} names {quoted(theirs)} twice", mend="Keep one.")
    return pairs
