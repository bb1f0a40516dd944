import signal
from pathlib import Path

import pytest

import ttcrp
from ttcrp.problem.clock import to_text
from ttcrp.solver import Algorithm, SolveInterrupted, Status

WAITS_LOADED = Path(__file__).parent / "waits-loaded.json"


def times(result):
    return [to_text(stop.start_s)[5:16] for stop in result.solution.routes[0].stops]


@pytest.mark.parametrize("algorithm", Algorithm)
def test_a_truck_leaves_when_it_is_needed_and_not_two_days_before(algorithm):
    result = ttcrp.solve(ttcrp.read_instance(WAITS_LOADED), algorithm=algorithm, iterations=5)
    clock = ("09:00", "09:00", "09:30", "10:00", "10:30", "10:30")
    assert times(result) == [f"01-03 {time}" for time in clock]


def test_the_earliest_schedule_has_the_same_stops_and_end():
    instance = ttcrp.read_instance(WAITS_LOADED)
    result = ttcrp.solve(instance, iterations=5, schedule="earliest")
    assert times(result)[2:] == ["01-01 00:30", "01-03 10:00", "01-03 10:30", "01-03 10:30"]
    assert result.score == ttcrp.solve(instance, iterations=5).score
    with pytest.raises(ttcrp.InputError, match="compact, earliest"):
        ttcrp.solve(instance, schedule="late")


def test_ctrl_c_raises_and_carries_the_best_result_as_the_validator_passed_it():
    instance = ttcrp.read_instance("N-20-0")
    with pytest.raises(KeyboardInterrupt) as caught:
        ttcrp.solve(
            instance, time_limit_s=3600, on_best=lambda *_: signal.raise_signal(signal.SIGINT)
        )
    assert isinstance(caught.value, SolveInterrupted)
    result = caught.value.result
    assert result.status is Status.INTERRUPTED
    assert result.score.unserved < 20
    assert ttcrp.validate(instance, result.solution).solution == result.solution
