"""Where sites come from: a user's list, a geocoder, or the map itself."""
