"""The boxes that a row stands for: how many, their sizes ("2x40HC + 1x20"), numbers and weights."""

import re
import unicodedata
from collections.abc import Mapping

from ttcrp.formats import vocabulary
from ttcrp.formats.orders.fields import read_weight_kg
from ttcrp.formats.orders.findings import Slip
from ttcrp.formats.orders.table import OrderContext
from ttcrp.formats.tables import Row
from ttcrp.problem import Size
from ttcrp.problem.spelling import quoted

MOST_BOXES_IN_A_ROW = 10_000
WEIGHT_COLUMNS = ("vgm", "gross_weight", "weight_kg", "weight_t", "weight", "cargo_weight")
"""Of those that a row fills, the first counts."""
CONTAINER_NUMBER = re.compile(r"\b[A-Z]{3} ?[UJZ](?:[\s.-]?\d){6}[\s./-]?\d\b", re.IGNORECASE)

_TARES_KG = {Size.FT20: 2200, Size.FT40: 3800}
_LIGHTEST_BOX_KG = 100
_HEAVIEST_BOX_KG = 36_000  # the highest rating of ISO 668

_TYPES = "dc|dv|dry|gp|st|sd|hc|hq|rf|re|rh|rq|hr|rt|nor|ot|ut|fr|fl|pf|pl|pc|tk|tn|tank|vh|bu"
_TRADE_CODE = re.compile(
    rf"(?:cont(?:ainer)?|{_TYPES})? ?(20|40|45)(?:[.,]0+)? ?"
    rf"(ft|feet|foot|f|['\"\u2019])? ?[-/]? ?({_TYPES})?"
)
# ISO 6346: the length, the height, and the type. 45G1 is 40ft long and high; L5G1 is 45ft long.
_ISO_CODE = re.compile(r"([24l])[02-9c-flmnp](?:[abghknprstuvw][0-9a-z]|\d\d)")
_COUNTED = re.compile(r"(\d{1,9}) ?(?:x|\*|\u00d7|cont) ?(.+)")
_SIZE_FIRST = re.compile(r"(.+?) ?[x*\u00d7] ?(\d{1,9})")
_BARE_COUNT = re.compile(r"(\d+) ?(?:conts?|containers?|box|boxes)")
_QUANTITIES_BY_SIZE = {"quantity_20": Size.FT20, "quantity_40": Size.FT40}


def read_size(text: str, row: Row, column: str, context: OrderContext) -> Size:
    length_ft = _length_ft(_plain(text))
    if length_ft is None:
        problem = f"{quoted(text)} is not a container size"
        mend = "Write 20 or 40, or a code such as 40HC or 45G1."
        raise row.error(problem, column=column, mend=mend)
    if length_ft == 45:
        context.findings.assume("A 45ft box is planned as a 40ft one, which fills a trailer", row)
    return Size(min(length_ft, 40))


def read_boxes(row: Row, context: OrderContext, *, unstated_count: int = 1) -> list[Size]:
    """The size of each box. The columns that state sizes or quantities must agree."""
    by_size = [
        size
        for column, size in _QUANTITIES_BY_SIZE.items()
        if row.has(column)
        for _ in range(_count(row, column, least=0))
    ]
    lists = [by_size] if by_size else []
    size = count = None
    for column in ("quantity", "size"):
        if not row.has(column):
            continue
        if listed := _listed(row, column, context):
            lists.append(listed)
        elif column == "size":
            size = read_size(row.text(column), row, column, context)
        else:
            count = _count(row, column, least=1)
    if not lists and size is None:
        raise row.error("the size is not given", column="size", mend="Write 20 or 40.")
    boxes = lists[0] if lists else [size or Size.FT20] * (count or unstated_count)
    if (
        any(sorted(other) != sorted(boxes) for other in lists)
        or count not in (None, len(boxes))
        or size not in (None, *boxes)
    ):
        problem = "the quantity and the size do not agree"
        raise row.error(problem, column="size", mend="Correct one of the two.")
    return _share(boxes, row)


def read_weights_kg(row: Row, sizes: list[Size], context: OrderContext) -> list[int]:
    """The gross weight of each box, or 0 if the row states none."""
    findings = context.findings
    stated = ((c, read_weight_kg(row, c, findings)) for c in filter(row.has, WEIGHT_COLUMNS))
    column, weight_kg = next((each for each in stated if each[1]), ("", 0))
    if not weight_kg:
        return [0] * len(sizes)
    tare_kg = read_weight_kg(row, "tare", findings) if row.has("tare") else None
    if column.startswith("weight"):
        said = vocabulary.mentions("weight_titles", row.titles[column])
        cargo_kg = row.has("cargo_weight") and read_weight_kg(row, "cargo_weight", findings)
        if cargo_kg > weight_kg:  # then "container weight" is the box's own
            column, weight_kg, tare_kg = "cargo_weight", cargo_kg, tare_kg or weight_kg
        elif cargo_kg or said & {"gross", "cargo"}:
            is_cargo = cargo_kg == weight_kg or said & {"gross", "cargo"} == {"cargo"}
            column = "cargo_weight" if is_cargo else "gross_weight"
    if weight_kg < _LIGHTEST_BOX_KG:
        text = f"A weight under {_LIGHTEST_BOX_KG} kg, which may be in tonnes"
        findings.suspect(Slip.LIGHT_WEIGHT, text, row)
    if len(sizes) > 1 and weight_kg > _HEAVIEST_BOX_KG:
        findings.assume("A weight that is too much for one box is shared among its row's", row)
        weight_kg = -(-weight_kg // len(sizes))
    elif len(sizes) > 1:
        findings.assume("The weight in a row of several boxes is that of each", row)
    if tare_kg and column not in ("vgm", "gross_weight"):
        findings.assume("The tare is added to the weight", row)
        return [weight_kg + tare_kg] * len(sizes)
    if column != "cargo_weight":
        return [weight_kg] * len(sizes)
    tares = " and ".join(f"{kg / 1000:g} t for {size}ft" for size, kg in _TARES_KG.items())
    findings.assume(f"A tare of {tares} is added to the weight of the cargo", row)
    return [weight_kg + _TARES_KG[size] for size in sizes]


def container_numbers(labels: Mapping[str, str]) -> tuple[str, list[str]]:
    """The label that holds container numbers, and the numbers in it, as they are typed."""
    for name, text in labels.items():
        if vocabulary.label_meaning(name) == "container_no":
            return name, CONTAINER_NUMBER.findall(text)
    return "", []


def plain_number(number: str) -> str:
    """A container number without the spaces and dashes that people put into it."""
    return re.sub(r"\W", "", number).upper()


def check_digit(number: str) -> str:
    """What ISO 6346 puts after the first ten characters. Letters skip the multiples of 11."""
    values = (int(character, 36) for character in plain_number(number)[:10])
    total = sum((value + max(value - 1, 0) // 10) << place for place, value in enumerate(values))
    return str(total % 11 % 10)


def _share(boxes: list[Size], row: Row) -> list[Size]:
    """A quantity that is merged over several rows counts them all, and is not for each."""
    columns = [name for name in ("quantity", *_QUANTITIES_BY_SIZE) if row.has(name)] or ["size"]
    rows = row.merged.get(columns[0])
    if rows is None or len(boxes) == 1:
        return boxes
    if len(boxes) != len(rows):
        raise row.error(
            f"a quantity of {len(boxes)} is merged over {len(rows)} rows",
            column=columns[0],
            mend="Unmerge the cell, and give each row its own quantity.",
        )
    return [boxes[rows.index(row.row_number)]]


def _count(row: Row, column: str, *, least: int) -> int:
    if bare := _BARE_COUNT.fullmatch(_plain(row.text(column))):
        row = row.with_cell(column, bare[1])
    if column in _QUANTITIES_BY_SIZE and row.text(column).lower() == "x":
        return 1
    return row.integer(column, minimum=least, maximum=MOST_BOXES_IN_A_ROW)


def _listed(row: Row, column: str, context: OrderContext) -> list[Size]:
    """The boxes of a cell such as "2x40HC + 1x20", or none if it is not of that form."""
    boxes: list[Size] = []
    for part in re.split(r" ?[+&;,\n] ?", _plain(row.text(column))):
        first, last = _COUNTED.fullmatch(part), _SIZE_FIRST.fullmatch(part)
        if first and _length_ft(first[2]):
            count, code = first.groups()
        elif last and _length_ft(last[1]):
            code, count = last.groups()
        else:
            return []
        number = _count(row.with_cell(column, count), column, least=1)
        boxes += [read_size(code, row, column, context)] * number
    return boxes


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text[:200]).lower()


def _length_ft(code: str) -> int | None:
    if trade := _TRADE_CODE.fullmatch(code):
        length, unit, type_ = trade.groups()
        if length != "45" or unit or type_ in ("hc", "hq"):
            return int(length)
        return 40 if type_ else None  # 45GP and 45RT are ISO's groups of high 40ft boxes
    iso = _ISO_CODE.fullmatch(code)
    return {"2": 20, "4": 40, "l": 45}[iso[1]] if iso else None
