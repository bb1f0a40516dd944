"""An instance to a solution."""
