"""Writing CSV in which text stays text when a spreadsheet opens it."""

import csv
import io
import re
from collections.abc import Iterable

# Text that already begins with apostrophes gets one more, so that the guard can be undone exactly.
_LOOKS_LIKE_FORMULA = re.compile(r"'*\s*[=+\-@]")


def csv_bytes(
    header: Iterable[str], rows: Iterable[Iterable[object]], *, byte_order_mark: bool = False
) -> bytes:
    """A UTF-8 CSV file. None is an empty cell; pass numbers as numbers, since text is guarded.

    Excel needs the byte-order mark to read UTF-8, and simple scripts trip over it.
    """
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(map(_guarded, header))
    writer.writerows(map(_guarded, row) for row in rows)
    return stream.getvalue().encode("utf-8-sig" if byte_order_mark else "utf-8")


def unguarded(text: str) -> str:
    """`text` without the apostrophe that `csv_bytes` puts before a formula."""
    return text[1:] if text.startswith("'") and _LOOKS_LIKE_FORMULA.match(text) else text


def _guarded(value: object) -> object:
    if not isinstance(value, str):
        return value
    text = value.replace("\r\n", "\n").replace("\r", "\n")  # csv would not quote a lone CR
    return "'" + text if _LOOKS_LIKE_FORMULA.match(text) else text
