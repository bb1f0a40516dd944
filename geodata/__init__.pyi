from .building.adding import add_sites
from .building.build import build_region, road_graph
from .region.folder import read_region, write_region
from .region.model import Region
from .sites.proposing import Proposal, propose_sites
from .traffic.layout import TrafficLayout, lay_out_traffic
from .traffic.model import HourlySpeed, Traffic, TrafficZone, read_traffic

__all__ = [
    "HourlySpeed",
    "Proposal",
    "Region",
    "Traffic",
    "TrafficLayout",
    "TrafficZone",
    "add_sites",
    "build_region",
    "lay_out_traffic",
    "propose_sites",
    "read_region",
    "read_traffic",
    "road_graph",
    "write_region",
]
