"""A region, a recipe and a seed to instances."""
