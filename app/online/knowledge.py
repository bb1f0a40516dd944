"""What a dispatcher knows of an instance at a given time."""

from dataclasses import replace

from ttcrp.problem import Instance


def known_times_s(instance: Instance) -> dict[str, int]:
    """When each late order is revealed. The two legs of a box come together, at the later time."""
    times_s = {r.id: r.known_from_s for r in instance.requests if r.known_from_s is not None}
    for request in instance.requests:
        legs = (request.id, request.follows.request) if request.follows else ()
        if stated_s := [times_s[leg] for leg in legs if leg in times_s]:
            times_s |= dict.fromkeys(legs, max(stated_s))
    return times_s


def known_at(instance: Instance, now_s: int | None) -> Instance:
    """The instance without the orders still to come, or the trailers under them.

    None is the outset. What is known states no `known_from_s`, since nothing can begin before now.
    """
    hidden = {name for name, s in known_times_s(instance).items() if now_s is None or s > now_s}
    hidden_trailers = {request.trailer for request in instance.requests if request.id in hidden}
    return replace(
        instance,
        requests=tuple(
            replace(request, known_from_s=None)
            for request in instance.requests
            if request.id not in hidden
        ),
        trailers=tuple(each for each in instance.trailers if each.id not in hidden_trailers),
    )
