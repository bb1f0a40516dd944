"""The report as a matplotlib figure."""
