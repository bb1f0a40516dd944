"""Moved."""

from ttcrp.solving.running import announce_compiling as announce_compiling
