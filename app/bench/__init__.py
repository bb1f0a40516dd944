"""Campaigns: instances x algorithms x seeds, validated, stored as they finish, and summarised."""

from ttcrp.bench.campaign import read_campaign, run_campaign, tabulate_campaign
from ttcrp.bench.comparison import Comparison, compare
from ttcrp.bench.profile import ProfileStep, performance_profile
from ttcrp.bench.records import Run, RunStatus
from ttcrp.bench.summary import Summary, summarise
from ttcrp.bench.tables import latex_table, markdown_table

__all__ = [
    "Comparison",
    "ProfileStep",
    "Run",
    "RunStatus",
    "Summary",
    "compare",
    "latex_table",
    "markdown_table",
    "performance_profile",
    "read_campaign",
    "run_campaign",
    "summarise",
    "tabulate_campaign",
]
