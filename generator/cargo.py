"""What the requests carry, before they have sites or times. Shares are met exactly."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ttcrp.generator.recipe import Recipe, exact
from ttcrp.generator.stream import Stream
from ttcrp.problem import RequestKind, Size

EMPTY_KINDS = (RequestKind.INBOUND_EMPTY, RequestKind.OUTBOUND_EMPTY)


class Cargo(NamedTuple):
    """`at_port` marks an empty whose customer is a port, not a warehouse."""

    kind: RequestKind
    size: Size
    at_port: bool
    drop_trailer: bool


def draw_cargo(count: int, recipe: Recipe, stream: Stream) -> list[Cargo]:
    kinds = _draw_kinds(count, recipe, stream)
    long = _draw_share(range(count), recipe.share_40ft, stream)
    empties = [number for number, kind in enumerate(kinds) if kind in EMPTY_KINDS]
    at_port = _draw_share(empties, recipe.share_empties_at_ports, stream)
    to_warehouses = [
        number
        for number, kind in enumerate(kinds)
        if kind in (RequestKind.INBOUND_FULL, RequestKind.OUTBOUND_EMPTY) and number not in at_port
    ]
    drops = _draw_share(to_warehouses, recipe.share_drops, stream)
    return [
        Cargo(kind, Size.FT40 if number in long else Size.FT20, number in at_port, number in drops)
        for number, kind in enumerate(kinds)
    ]


def _draw_kinds(count: int, recipe: Recipe, stream: Stream) -> list[RequestKind]:
    """Each kind gets the whole part of its quota, and the largest remainders get the rest."""
    weights = {kind: exact(getattr(recipe.mix, kind.value)) for kind in RequestKind}
    quotas = {kind: count * weight / sum(weights.values()) for kind, weight in weights.items()}
    kinds = [kind for kind, quota in quotas.items() for _ in range(int(quota))]
    by_remainder = sorted(stream.shuffled(quotas), key=lambda kind: -(quotas[kind] % 1))
    return stream.shuffled(kinds + by_remainder[: count - len(kinds)])


def _draw_share(numbers: Sequence[int], share: float, stream: Stream) -> set[int]:
    count = int(exact(share) * len(numbers) + Fraction(1, 2))
    return set(stream.shuffled(numbers)[:count])
