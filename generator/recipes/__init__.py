"""Recipes: their keys, presets and designs, and how they are read, checked and printed."""
