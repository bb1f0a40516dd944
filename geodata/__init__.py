"""Roads and sites to a region: sites, matrices and provenance."""

from typing import TYPE_CHECKING, Any

from ttcrp.geodata.folder import read_region, write_region
from ttcrp.geodata.region import Region

if TYPE_CHECKING:
    from ttcrp.geodata.build import build_region

__all__ = ["Region", "build_region", "read_region", "write_region"]


def __getattr__(name: str) -> Any:
    """Building needs numpy and scipy, which those who only read a region need not wait for."""
    if name == "build_region":
        from ttcrp.geodata.build import build_region

        return build_region
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
