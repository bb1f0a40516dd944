"""The way down to the search and back, with the validator's word on what goes in and comes out.

`running` takes the `options`, a `start` with its `past` and its `homecoming`, and the instance with
its `buffering` or `slack` to the solver. `finishing` gives the answer its times.
"""

from ttcrp.solving.running import solve

__all__ = ["solve"]
