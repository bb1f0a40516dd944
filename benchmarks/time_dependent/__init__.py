"""Routing with speeds by the hour: the instances of Dabia et al. (2013) with proved optima."""
