"""What the requests carry, before they have sites or times. Shares are met exactly."""

from collections.abc import Sequence

from ttcrp.generator.draft import RequestDraft
from ttcrp.generator.recipe import Recipe, exact, from_minutes
from ttcrp.generator.stream import Stream
from ttcrp.generator.windows import IE, IF, OE
from ttcrp.problem import RequestKind, Size

MEASURED_WEIGHTS_KG = {
    Size.FT20: {0: 2_500, 10: 3_000, 50: 13_000, 90: 23_000, 100: 28_000},
    Size.FT40: {0: 4_000, 10: 5_000, 50: 5_000, 90: 30_000, 100: 30_000},
}
"""Percentiles of a haulier's full boxes. The lightest and the heaviest are our assumptions."""

_TARE_KG = {Size.FT20: 2_200, Size.FT40: 3_800}


def draw_cargo(count: int, recipe: Recipe, stream: Stream) -> list[RequestDraft]:
    mix = {kind: exact(getattr(recipe.mix, kind.value)) for kind in RequestKind}
    kinds = stream.apportioned(count, mix)
    long = set(stream.share_of(range(count), exact(recipe.share_40ft)))
    empties = [number for number, kind in enumerate(kinds) if kind in (IE, OE)]
    at_port = set(stream.share_of(empties, exact(recipe.share_empties_at_ports)))
    to_warehouses = [
        number for number, kind in enumerate(kinds) if kind in (IF, OE) and number not in at_port
    ]
    drops = set(stream.share_of(to_warehouses, exact(recipe.share_drops)))
    services_s = (recipe.service_s, recipe.service_s)
    return [
        RequestDraft(
            f"R{number + 1}",
            kind,
            Size.FT40 if number in long else Size.FT20,
            number in at_port,
            number in drops,
            services_s,
        )
        for number, kind in enumerate(kinds)
    ]


def draw_weights(drafts: Sequence[RequestDraft], recipe: Recipe, stream: Stream) -> None:
    """No box is heavier than the payload, so that each can at least travel alone."""
    given = {Size.FT20: recipe.weight_20ft_kg, Size.FT40: recipe.weight_40ft_kg}
    if recipe.payload_kg is None and not any(given.values()):
        return
    points = {size: sorted((given[size] or MEASURED_WEIGHTS_KG[size]).items()) for size in Size}
    for draft in drafts:
        is_empty = draft.kind in (IE, OE)
        weight_kg = _TARE_KG[draft.size] if is_empty else stream.from_quantiles(points[draft.size])
        draft.weight_kg = min(weight_kg, recipe.payload_kg or weight_kg)


def lengthen_services(drafts: Sequence[RequestDraft], recipe: Recipe, stream: Stream) -> None:
    if spread_s := from_minutes(recipe.service_spread_min):
        for draft in drafts:
            pickup_s, delivery_s = (each + stream.between(0, spread_s) for each in draft.services_s)
            draft.services_s = (pickup_s, delivery_s)
