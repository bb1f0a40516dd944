"""Building an instance in Python, from the values that people have at hand."""

from ttcrp.modelling.model import Model

__all__ = ["Model"]
