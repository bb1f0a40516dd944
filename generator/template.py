from ttcrp.generator import recipe_text

__all__ = ["recipe_text"]
