"""How a plan fares when drives and services take longer or shorter than planned."""

from ttcrp.punctuality.estimate import FRAGILE_BELOW, Punctuality, StopPunctuality, stress

__all__ = ["FRAGILE_BELOW", "Punctuality", "StopPunctuality", "stress"]
