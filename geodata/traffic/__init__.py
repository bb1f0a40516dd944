"""Speeds by the hour, and zones with their hours: as people state them, and as instances do."""
