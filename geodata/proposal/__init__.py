"""Ports, warehouses and depots, proposed from an OpenStreetMap extract."""
