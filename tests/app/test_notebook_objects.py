"""Frames, figures and inline HTML."""

from dataclasses import replace

import pandas as pd
import pytest
from matplotlib.figure import Figure

import ttcrp
from ttcrp.loading import roads_remark


@pytest.fixture(scope="module")
def instance():
    model = ttcrp.Model("<b>", region="north-vietnam", time_zone="Europe/Berlin")
    model.add_truck("T", "D1", available_from="2027-03-28 01:00")
    model.add_trailer("M", "D1")
    window = ("2027-03-28 09:00", None)
    model.add_request("R", "IF", 40, pickup="P1", delivery="W30", pickup_window=window)
    return model.instance()


@pytest.fixture(scope="module")
def result(instance):
    return ttcrp.solve(instance, iterations=10)


def test_requests_trucks_and_stops_are_frames_in_local_time(instance, result):
    nine = pd.Timestamp("2027-03-28 09:00", tz="Europe/Berlin")
    request = instance.requests_frame().loc["R"]
    assert (request.kind, request["size"], request.pickup_earliest) == ("IF", 40, nine)
    assert request.pickup_latest is pd.NaT
    assert instance.trucks_frame().loc["T"].available_from == nine - pd.Timedelta(hours=7)
    stops = result.solution.to_frame().set_index("action")
    assert (stops.loc["pickup", "start"], stops.loc["pickup", "site"]) == (nine, "P1")
    assert list(stops.stop) == list(range(6))


def test_frames_of_nothing_keep_their_columns(instance):
    assert "pickup_latest" in replace(instance, requests=()).requests_frame()
    assert "departure" in ttcrp.Solution(routes=()).to_frame()


def test_an_instance_shows_itself_with_its_name_as_text(instance):
    assert "Instance &lt;b&gt;" in instance._repr_html_()


def test_plots_are_figures_that_show_inline(instance, result):
    convergence = ttcrp.plot_convergence({"short": result})
    assert convergence.axes[2].lines[0].get_ydata()[-1] == result.score.travel
    timeline = ttcrp.plot_timeline(instance, result.solution)
    assert [label.get_text() for label in timeline.axes[0].get_yticklabels()] == ["T"]
    for figure in (convergence, timeline, ttcrp.plot_routes(instance, result.solution)):
        assert isinstance(figure, Figure)
        assert figure._repr_png_().startswith(b"\x89PNG")


def test_only_the_bundled_roads_are_called_approximate(instance, result, tmp_path):
    ttcrp.write_report(instance, result.solution, tmp_path / "report.html")
    assert "roads are approximate" in (tmp_path / "report.html").read_text(encoding="utf-8")
    measured = [[entry + bool(entry) for entry in row] for row in instance.distance_m]
    assert roads_remark(replace(instance, distance_m=measured)) is None
