"""Figures and things as a reader of the report sees them."""

import math
import re
from collections.abc import Mapping

from ttcrp.itinerary import Activity, Spell, Step, cargo_label, site_label
from ttcrp.problem import Costs, DrivingLimit, Request, Site
from ttcrp.problem.spelling import listed

_CONTROL_CHARACTERS = re.compile("[\x00-\x1f\x7f-\x9f\ufffe\uffff]")
_MOST_BOXES_LISTED = 6
MOST_LISTED = 30


def duration(seconds: int) -> str:
    if seconds < 60:
        return f"{seconds} s"
    whole_hours, minutes = divmod(round(seconds / 60), 60)
    if whole_hours and minutes:
        return f"{whole_hours:,} h {minutes:02} min"
    return f"{whole_hours:,} h" if whole_hours else f"{minutes} min"


def slack(slack_s: int | None) -> str:
    if slack_s is None:
        return ""
    return f"{duration(-slack_s)} late" if slack_s < 0 else duration(slack_s)


def kilometres(distance_m: int) -> str:
    return f"{distance_m / 1000:,.1f}"


def hours(seconds: int) -> str:
    return f"{seconds / 3600:,.1f}"


def tonnes(weight_kg: int) -> str:
    return f"{weight_kg / 1000:g}\N{NO-BREAK SPACE}t"


def driving_limit(limit: DrivingLimit) -> str:
    if limit.per:
        return f"{duration(limit.drive_s)} a {limit.per}"
    duty = f" within {duration(limit.duty_s)}" if limit.duty_s else ""
    return f"{duration(limit.drive_s)}{duty}, then {duration(limit.pause_s)} off"


def chance(share: float) -> str:
    """Rounded down, so that neither a fragile stop nor a risk is rounded away."""
    return f"{math.floor(round(100 * share, 6))}%"


def place(step: Step) -> str:
    """A site with estimated distances is marked as approximate."""
    return f"≈{step.site_label}" if step.site and step.site.estimated else step.site_label


def cargo(request: Request) -> str:
    """Such as "40ft full, 23.5 t, Maersk"."""
    weight = tonnes(request.weight_kg) if request.weight_kg else None
    return ", ".join(filter(None, (cargo_label(request), weight, request.line)))


def labelled(labels: Mapping[str, str]) -> str:
    return " · ".join(f"{name}: {text}" for name, text in labels.items())


def link(request: Request) -> str:
    """Blank unless the request is the second leg of an order."""
    if request.follows is None:
        return ""
    wait = f", at least {duration(request.follows.wait_s)} later" if request.follows.wait_s else ""
    stay = "; the truck stays" if request.follows.stay else ""
    return f"{request.id} follows {request.follows.request}{wait}{stay}"


def terms(request: Request) -> str:
    """Who may carry it, and with what. Blank if the request does not say."""
    trucks = f"only by {listed(request.trucks, _MOST_BOXES_LISTED)}" if request.trucks else ""
    return "; ".join(filter(None, (trucks, "rides alone" * request.alone)))


def prices(costs: Costs) -> dict[str, str]:
    """The prices that are not 0, by the name of their line on the bill."""
    rates = (
        ("distance", costs.per_km, "a km"),
        ("time", costs.per_hour, "an hour"),
        ("trucks", costs.per_truck, "a truck"),
        ("outings", costs.per_outing, "an outing"),
        ("lateness", costs.per_late_hour, "a late hour"),
    )
    return {line: f"{price:,} {unit}" for line, price, unit in rates if price}


def standstill(spell: Spell, step: Step) -> str:
    """Such as "Pause of 15 min on the way"."""
    length = duration(spell.duration_s)
    if spell.activity is Activity.PARKED:
        return f"Off duty for {length}"
    if spell.is_ban:
        is_zone = step.site and step.site.zone and step.site.zone.profile == spell.profile
        name = "Rest" if spell.activity is Activity.REST else "Wait"
        closed = f"the zone of {step.place}" if is_zone else "the road"
        return f"{name} of {length} until {closed} opens"
    name = "Wait" if spell.activity is Activity.WAITING else spell.activity.capitalize()
    return f"{name} of {length}{' on the way' * spell.on_road}"


def zone(site: Site | None) -> str:
    """Blank outside zones."""
    if site is None or site.zone is None:
        return ""
    return f"In a zone, {duration(site.zone.inside_s)} from its edge: {site.zone.profile}"


def lines(*texts: str) -> str:
    """A tip: its title, and then those of the texts that are not blank."""
    return "\n".join(filter(None, texts))


def site_tip(site: Site) -> str:
    opening = ", with opening hours" if site.open_s else ""
    estimate = "Distances to and from here are estimates." if site.estimated else ""
    return lines(site_label(site), f"{site.kind.capitalize()}{opening}", zone(site), estimate)


def leg_tip(before: Step, after: Step) -> str:
    boxes = [f"{request.id}, {cargo(request)}" for request in before.load[:_MOST_BOXES_LISTED]]
    aboard = listed([*boxes, *before.load[len(boxes) :]], _MOST_BOXES_LISTED, separator="; ")
    return lines(
        f"Driving {kilometres(after.distance_m)} km in {duration(after.drive_s)}",
        f"{place(before)} to {place(after)}",
        f"{duration(after.travel_s)} at the usual speed" * (after.travel_s != after.drive_s),
        aboard or ("Empty trailer" if before.trailer else "No trailer"),
    )


def drawable(text: str, *, longest: int = 24) -> str:
    """A user's text made fit for a drawing: short, and with nothing that XML forbids."""
    text = _CONTROL_CHARACTERS.sub(" ", text)
    return text if len(text) <= longest else text[: longest - 1] + "\u2026"
