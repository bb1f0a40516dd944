"""Roads from any source, as the lines that a truck may use."""
