"""Going on after a mishap or a cancellation, and saying what a new plan changes."""
