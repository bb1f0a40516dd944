"""Why a plan, ours or anyone's, leaves requests unserved."""

from ttcrp.formats.vocabulary import Language
from ttcrp.problem import ContainerStock, Instance
from ttcrp.validators import Verdict

_HALF_SERVED = "the plan does not pick it up and then deliver it with one truck"


def reasons_for(
    instance: Instance,
    verdict: Verdict,
    stock: ContainerStock,
    language: Language = Language.ENGLISH,
) -> dict[str, str]:
    """A reason with its figures for each of the verdict's unserved requests, by id."""
    if not verdict.unserved_requests:
        return {}
    from ttcrp.solver.reasons import explained, unserved_reasons

    left_out = unserved_reasons(instance, verdict.solution, stock)
    sentences = explained(instance, verdict.solution, left_out, stock, language=language)
    named = {stop.request for route in verdict.solution.routes for stop in route.stops}
    return {
        request: _HALF_SERVED if request in named else sentences[request]
        for request in verdict.unserved_requests
    }
