"""Weights and lengths, in the units and spellings that mappers use."""

import math
import re
import unicodedata
from collections.abc import Mapping

Units = Mapping[str, float]


def _units(sizes: Mapping[str, float]) -> Units:
    return {"": 1} | {name: size for names, size in sizes.items() for name in names.split()}


# Accents are dropped before a unit is looked up, so "tan" is also the Vietnamese "tấn".
TONNES = _units(
    {
        "t to ton tons tonne tonnes tonnen tonelada toneladas tn mt tan т 吨": 1,
        "metricton metrictons": 1,
        "ta": 0.1,
        "kg kgs": 0.001,
        "st shortton shorttons": 0.90718474,
        "lt longton longtons": 1.0160469,
        "lb lbs pound pounds": 0.00045359237,
    }
)
METRES = _units(
    {
        "m met meter meters metre metres metro metros mt mts mtr mtrs м 米": 1,
        "cm": 0.01,
        "mm": 0.001,
        "ft feet foot '": 0.3048,
        'in inch inches "': 0.0254,
    }
)
COUNT = _units({})

_NO_LIMIT = {"none", "no", "default", "unsigned", "no_sign", "no_indications", "unknown"}
_NO_LIMIT |= {"unrestricted", "unlimited"}
_BELOW_DEFAULT_M = 3.99  # Most countries allow 4 m or more without a sign.
_LEAST_BARE_KG = 1000  # No sign allows so many tonnes.
_LEAST_DOUBTFUL_M = 100  # A bare number so large may be in centimetres.
_LONGEST_TEXT = 40
_QUOTES = str.maketrans("\u2018\u2019\u2032\u00b4`\u201c\u201d\u2033", "'''''\"\"\"")
_PADDING = re.compile(r"^(<=?|≤|~|max\.?|approx\.?|ca\.?|toi da|duoi)|\b(mgw|gvw)$")
_REMARK = re.compile(r"\([^()\d]*\)$|(/|\bper |\btren )\s*(axle|truc)$|\bxe tai$")
_AMOUNT = re.compile(r"""(\d+\.?\d*|\.\d+)(['"]|[^\W\d]*)[.-]?""")


def parse_limit(text: str, units: Units) -> float | None:
    """A limit such as "7,5 t", "10 tấn" or "13'6" in tonnes or metres.

    Infinite for "none" and the like, and None if it cannot be read.
    """
    text = _REMARK.sub("", _plain(text)).strip()
    if (word := re.sub("[- ]", "_", text)) in _NO_LIMIT:
        return math.inf
    if word == "below_default" and units is METRES:
        return _BELOW_DEFAULT_M
    if re.search(r"\d\s+\d(?!\d\d\b)", text):  # two numbers, and no unit between them
        return None
    text = _without_thousands("".join(_PADDING.sub("", text).split())).replace(",", ".")
    if low_end := re.fullmatch(r"([\d.]+)-[\d.]+(\D*)", text):
        text = low_end[1] + low_end[2]
    if not text or len(text) > _LONGEST_TEXT or _AMOUNT.sub("", text):
        return None
    amounts = _AMOUNT.findall(text)
    if len(amounts) > 2 or any(unit not in units for _, unit in amounts):
        return None
    if units is TONNES and text.isdecimal() and int(text) >= _LEAST_BARE_KG:
        return int(text) * TONNES["kg"]
    if units is METRES and text.isdecimal() and int(text) >= _LEAST_DOUBTFUL_M:
        return None
    (number, unit), (rest, rest_unit) = (*amounts, ("0", amounts[0][1]))[:2]
    if len(amounts) == 2 and not rest_unit:
        # A bare number after feet is inches. After another unit it is decimals: "3m5", "2T5".
        if not unit or not (number + rest).isdecimal():
            return None
        rest, rest_unit = (rest, "in") if units[unit] == METRES["ft"] else (f".{rest}", unit)
    return float(number) * units[unit] + float(rest) * units[rest_unit] or math.inf


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.translate(_QUOTES).replace("''", '"').lower())
    return "".join(one for one in letters if not unicodedata.combining(one)).replace("đ", "d")


def _without_thousands(text: str) -> str:
    """Only small units come in thousands: "7.500 kg" and "7,500 t" are both 7.5 t."""
    return re.sub(r"[.,](?=\d{3}(?:[.,]\d{3})*(?:kg|lb|pound|mm))", "", text)
