"""The rules of the road: the truck's profile, and what OpenStreetMap's tags allow it."""
