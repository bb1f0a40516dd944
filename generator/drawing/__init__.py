"""The random parts of an instance: cargo, equipment, sites and windows."""
