"""OpenStreetMap files: osmium filters one into text, which is then parsed in bulk."""
