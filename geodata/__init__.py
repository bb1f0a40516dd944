"""Roads and sites to a region: sites, matrices and provenance."""

import importlib
from typing import TYPE_CHECKING, Any

from ttcrp.geodata.folder import read_region, write_region
from ttcrp.geodata.region import Region

if TYPE_CHECKING:
    from ttcrp.geodata.adding import add_sites
    from ttcrp.geodata.build import build_region
    from ttcrp.geodata.proposal.proposing import Proposal, propose_sites

__all__ = [
    "Proposal",
    "Region",
    "add_sites",
    "build_region",
    "propose_sites",
    "read_region",
    "write_region",
]

_MODULES = {
    "add_sites": "adding",
    "build_region": "build",
    "Proposal": "proposal.proposing",
    "propose_sites": "proposal.proposing",
}


def __getattr__(name: str) -> Any:
    """Building needs numpy and scipy, which those who only read a region need not wait for."""
    if name in _MODULES:
        return getattr(importlib.import_module(f"{__name__}.{_MODULES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
