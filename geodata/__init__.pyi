from .building.adding import add_sites
from .building.build import build_region
from .region.folder import read_region, write_region
from .region.model import Region
from .sites.proposing import Proposal, propose_sites

__all__ = [
    "Proposal",
    "Region",
    "add_sites",
    "build_region",
    "propose_sites",
    "read_region",
    "write_region",
]
