"""Finding the sites, requests, trailers and containers behind stops that do not name them.

Nothing here judges. It proposes names, and the rules then check them like any others.
"""
