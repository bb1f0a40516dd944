"""Showing things in a notebook: as a pandas frame, or as a few lines of HTML."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import TYPE_CHECKING

from ttcrp.problem.clock import Clock

if TYPE_CHECKING:
    from pandas import DataFrame

_LEFT = ' style="text-align: left"'


def frame(
    rows: Iterable[Sequence[object]],
    columns: Sequence[str],
    *,
    times: Sequence[str] = (),
    clock: Clock | None = None,
) -> "DataFrame":
    """A frame in which the columns `times`, given as moments or None, are datetimes."""
    import pandas as pd

    table = pd.DataFrame(list(rows), columns=list(columns))
    for name in times:
        table[name] = pd.to_datetime(table[name].astype("Int64"), unit="s")
        if clock and clock.zone:
            table[name] = table[name].dt.tz_localize("UTC").dt.tz_convert(clock.zone)
    return table


def summary_html(title: str, facts: Mapping[str, object]) -> str:
    """A titled table of facts. Whole numbers get separators, and None is left out."""
    rows = (
        f"<tr><th{_LEFT}>{escape(name)}</th><td{_LEFT}>{escape(_shown(value))}</td></tr>"
        for name, value in facts.items()
        if value is not None
    )
    return f"<table><caption{_LEFT}><b>{escape(title)}</b></caption>{''.join(rows)}</table>"


def _shown(value: object) -> str:
    return f"{value:,}" if type(value) is int else str(value)
