"""The rule on orders of two legs: `link`."""

from collections.abc import Iterator

from ttcrp.problem import Action, Link
from ttcrp.validators.catalogue import Catalogue
from ttcrp.validators.replay import Breach, Replay, Step, at


def link(replay: Replay) -> Iterator[Breach]:
    """Both legs are served or neither, and the second starts once the first has had its wait.

    That a dropped trailer comes with the second leg is a matter for `trailer`.
    """
    for second, follows in replay.catalogue.second_legs.values():
        delivery = replay.step_of(Action.DELIVERY, follows.request)
        pickup = replay.step_of(Action.PICKUP, second.id)
        if delivery and not pickup:
            yield at(delivery, f"{follows.request} is served without its second leg {second.id}")
        elif pickup and not delivery:
            yield at(pickup, f"{second.id} is served without its first leg {follows.request}")
        elif pickup and second.id in replay.circular_pickups:
            awaited = f"the delivery of {follows.request} at {delivery}"
            yield at(pickup, f"{second.id} must follow {awaited}, which can only come after it")
        elif pickup and delivery:
            yield from _handover(delivery, pickup, follows, replay.catalogue)


def _handover(delivery: Step, pickup: Step, follows: Link, known: Catalogue) -> Iterator[Breach]:
    second = pickup.stop.request
    ready_s = delivery.start_s + delivery.service_s + follows.wait_s
    if (early_s := ready_s - pickup.start_s) > 0:
        ready = f"{follows.request} leaves the box ready at {known.to_text(ready_s)}"
        yield at(pickup, f"{early_s:,} s early for the pickup of {second}: {ready}", early_s)
    if follows.stay and (pickup.truck, pickup.number) != (delivery.truck, delivery.number + 1):
        yield at(delivery, f"the truck must stay, and pick up {second} at its very next stop")
