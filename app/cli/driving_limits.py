"""Has moved."""

from ttcrp.cli.options import DrivingLimitsOption, with_driving_limits

__all__ = ["DrivingLimitsOption", "with_driving_limits"]
