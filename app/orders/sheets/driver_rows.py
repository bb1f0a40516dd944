"""What a driver's sheet says: each drive, stop and rest of one truck, in the order of time."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from ttcrp.formats import vocabulary
from ttcrp.itinerary import Activity, Itinerary, Spell, Step, is_empty
from ttcrp.orders.reading.stock import ASSUMED_EMPTY
from ttcrp.orders.sheets.workbook import Phrases
from ttcrp.problem import Action

_SHORTEST_WAIT_SHOWN_S = 300
_OFF = (Activity.WAITING, Activity.PAUSE, Activity.REST)


@dataclass(frozen=True, kw_only=True)
class Entry:
    """A row. A stop has the activity SERVICE, even if it takes no time."""

    activity: Activity
    start_s: int
    end_s: int
    task: str
    place: str = ""
    cargo: str = ""
    container: str = ""
    booking: str = ""
    remarks: str = ""


def entries(trip: Itinerary, phrases: Phrases) -> Iterator[Entry]:
    for step in trip.steps:
        start_s = step.stop.start_s or 0
        spells = _joined([spell for spell in step.spells if spell.activity is not Activity.SERVICE])
        before = [spell for spell in spells if spell.start_s < start_s]
        yield from _standstills_and_drives(before, step, phrases)
        yield _stop(step, phrases)
        yield from _standstills_and_drives(spells[len(before) :], step, phrases)


def label_text(name: str, text: str) -> str:
    """The name of a column that had no title would tell a driver nothing."""
    return text if re.fullmatch("column [A-Z]+", name) else f"{name}: {text}"


def _joined(spells: list[Spell]) -> list[Spell]:
    """A rest that is part a stated pause and part waiting is one rest to the driver."""
    joined: list[Spell] = []
    for spell in spells:
        last = joined[-1] if joined else None
        if last and last.end_s == spell.start_s and {last.activity, spell.activity} <= {*_OFF}:
            activity = max(last.activity, spell.activity, key=_OFF.index)
            joined[-1] = replace(last, activity=activity, end_s=spell.end_s)
        else:
            joined.append(spell)
    return joined


def _standstills_and_drives(spells: list[Spell], step: Step, phrases: Phrases) -> Iterator[Entry]:
    for spell in spells:
        activity, length = spell.activity, phrases.duration(spell.duration_s)
        if activity is Activity.DRIVING:
            km = step.distance_m * spell.duration_s / step.drive_s / 1000
            task = phrases("drive", length=length, km=f"{km:.0f}", place=_place(step))
        elif activity is not Activity.WAITING:
            task = phrases(activity.value, length=length)
            task += phrases("on_the_way") if spell.on_road else ""
        elif spell.duration_s >= _SHORTEST_WAIT_SHOWN_S:
            task = phrases("wait", length=length)
            if spell.resets:
                activity, task = Activity.PAUSE, task + phrases("counts_as_pause")
        else:
            continue
        yield Entry(activity=activity, start_s=spell.start_s, end_s=spell.end_s, task=task)


def _stop(step: Step, phrases: Phrases) -> Entry:
    stop, request = step.stop, step.request
    start_s = (stop.departure_s if stop.action is Action.START else stop.start_s) or 0
    numbers: dict[str | None, list[str]] = {"container_no": [], "booking": []}
    remarks = [window] if (window := _window(step, start_s, phrases)) else []
    if step.site and step.site.estimated:
        remarks.append(phrases("estimated"))
    cargo = []
    if request:
        for name, text in request.labels.items():
            if (column := numbers.get(vocabulary.label_meaning(name))) is not None:
                column.append(text)
            else:
                remarks.append(label_text(name, text))
        weight = f"{request.weight_kg / 1000:g}\u00a0t" if request.weight_kg else None
        cargo = [phrases("order", id=request.id), phrases.cargo(request), weight, request.line]
    if stop.container and not stop.container.startswith(ASSUMED_EMPTY):
        remarks.append(phrases("from_stock", id=stop.container))
    return Entry(
        activity=Activity.SERVICE,
        start_s=start_s,
        end_s=start_s + step.service_s,
        task=_task(step, phrases),
        place=_place(step),
        cargo=", ".join(filter(None, cargo)),
        container=" ".join(numbers["container_no"]),
        booking=" ".join(numbers["booking"]),
        remarks="; ".join(remarks),
    )


def _task(step: Step, phrases: Phrases) -> str:
    name = step.stop.action.value
    if step.request and is_empty(step.request):
        name += "_empty"
    task = phrases(name, trailer=step.handled_trailer)
    if step.fetches_trailer or step.drops_trailer:
        name = "with_trailer" if step.fetches_trailer else "drop_trailer"
        task += phrases(name, trailer=step.handled_trailer)
    return task


def _place(step: Step) -> str:
    return (step.site.name or step.site.id) if step.site else step.site_label


def _window(step: Step, start_s: int, phrases: Phrases) -> str:
    opens, closes = (
        None if bound_s is None else phrases.moment(bound_s, on_day_of_s=start_s)
        for bound_s in (step.visit.earliest_s, step.visit.latest_s)
    )
    if opens and closes:
        return phrases("window", opens=opens, closes=closes)
    if closes:
        return phrases("deadline", closes=closes)
    return phrases("not_before", opens=opens) if opens else ""
