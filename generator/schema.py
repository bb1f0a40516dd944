from ttcrp.generator import recipe_schema

__all__ = ["recipe_schema"]
