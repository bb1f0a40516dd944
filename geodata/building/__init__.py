"""Making a region, or adding to one: by measuring on roads, from matrices, or by estimate."""
