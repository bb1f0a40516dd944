"""Campaigns: instances x algorithms x seeds, validated, stored as they finish, and summarised."""

from ttcrp.bench.campaign import run_campaign
from ttcrp.bench.records import Run, RunStatus
from ttcrp.bench.summary import Summary, summarise
from ttcrp.bench.tables import latex_table, markdown_table

__all__ = [
    "Run",
    "RunStatus",
    "Summary",
    "latex_table",
    "markdown_table",
    "run_campaign",
    "summarise",
]
