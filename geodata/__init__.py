"""Roads and sites to a region: sites, matrices and provenance."""
