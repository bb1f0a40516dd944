"""Compiled route machinery that the search algorithms share."""
