"""The search against the records of pickup and delivery with time windows (PDPTW)."""
