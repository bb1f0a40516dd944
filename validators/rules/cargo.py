"""Rules on cargo: `pairing`, `duplicate`, `assignment`, `container-stock` and `line`."""

from collections import Counter
from collections.abc import Iterator

from ttcrp.problem import Action, RequestKind
from ttcrp.problem.spelling import listed
from ttcrp.validators.catalogue import CARGO_ACTIONS, is_anonymous
from ttcrp.validators.replay import Breach, Replay, Step, at


def pairing(replay: Replay) -> Iterator[Breach]:
    """A pickup has its delivery later on the same truck, and the reverse."""
    for step in replay.doing(*CARGO_ACTIONS):
        stop, request = step.stop, step.request
        is_pickup = stop.action is Action.PICKUP
        other_end = "later delivery" if is_pickup else "earlier pickup"
        if is_anonymous(stop) and replay.catalogue.requests_allowed_at(stop):
            yield at(step, f"no request pairs this {stop.action} with any {other_end}")
        if request is None:
            continue
        if stop.request_kind not in (None, request.kind):
            yield at(step, f"{request.id} is of kind {request.kind}, not {stop.request_kind}")
        if step.partner is None:
            yield at(step, f"{request.id} has no {other_end} on this truck")
        elif not is_pickup and stop.container != step.partner.stop.container:
            taken = step.partner.stop.container
            yield at(step, f"container {stop.container} is delivered, but {taken} was picked up")


def duplicate(replay: Replay) -> Iterator[Breach]:
    """A request is served once at most."""
    for action in CARGO_ACTIONS:
        first: dict[str, Step] = {}
        for step in replay.doing(action):
            if step.request and (earlier := first.setdefault(step.request.id, step)) is not step:
                yield at(step, f"{step.request.id} already has its {action} at {earlier}")


def assignment(replay: Replay) -> Iterator[Breach]:
    """A request that names its trucks is served by one of them."""
    for step in replay.doing(Action.PICKUP):
        if (request := step.request) and request.trucks and step.truck not in request.trucks:
            trucks = listed(request.trucks, separator=" or ")
            yield at(step, f"{request.id} may be served only by {trucks}")


def container_stock(replay: Replay) -> Iterator[Breach]:
    """An empty container is taken once at most, and has the request's size."""
    known = replay.catalogue
    held = Counter((box.depot, box.size) for box in known.instance.containers)
    shortage: Counter[object] = Counter()
    first: dict[str, Step] = {}
    for step in replay.doing(Action.PICKUP):
        stop, request = step.stop, step.request
        container = known.containers.get(stop.container)
        if request is None:
            continue
        if request.kind is not RequestKind.OUTBOUND_EMPTY:
            if container:
                yield at(step, f"{request.id} takes no empty, yet names container {container.id}")
        elif not known.stock_is_limited:
            continue
        elif container:
            if container.size is not request.size:
                sizes = f"{container.size}ft, and {request.id} needs {request.size}ft"
                yield at(step, f"container {container.id} is {sizes}")
            if (earlier := first.setdefault(container.id, step)) is not step:
                yield at(step, f"container {container.id} is already taken at {earlier}", 1)
        elif stop.container is None and stop.site in (None, *known.instance.container_depots):
            shelf = (stop.site or "", request.size)
            shortage[shelf] += 1
            stock = f"{shortage[shelf]} more than the stock of {held[shelf]}"
            problem = f"no {request.size}ft empty is left for {request.id}: {stock}"
            yield at(step, problem, shortage[shelf])


def line(replay: Replay) -> Iterator[Breach]:
    """An OE takes an empty of its line, if stock is limited; an IE goes where its line is taken."""
    known = replay.catalogue
    for step in replay.steps:
        stop, request = step.stop, step.request
        if request is None or request.line is None:
            continue
        if stop.action is Action.PICKUP and request.kind is RequestKind.OUTBOUND_EMPTY:
            container = known.containers.get(stop.container)
            if known.stock_is_limited and container and container.line != request.line:
                owner = f"line {container.line}" if container.line else "no line"
                wanted = f"{request.id} needs line {request.line}"
                yield at(step, f"container {container.id} is of {owner}, and {wanted}")
        is_return = stop.action is Action.DELIVERY and request.kind is RequestKind.INBOUND_EMPTY
        if is_return and not known.takes_line(stop.site, request.line):
            yield at(step, f"{request.id} is of line {request.line}, which is not taken here")
