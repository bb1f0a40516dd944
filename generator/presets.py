from ttcrp.generator import PRESETS

__all__ = ["PRESETS"]
