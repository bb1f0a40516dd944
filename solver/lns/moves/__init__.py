"""The moves that take a plan apart. `destroy.py` chooses among them."""
