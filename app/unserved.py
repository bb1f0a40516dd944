from ttcrp.itinerary import reasons_for

__all__ = ["reasons_for"]
