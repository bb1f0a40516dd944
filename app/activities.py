from ttcrp.itinerary import Activity, Spell

__all__ = ["Activity", "Spell"]
