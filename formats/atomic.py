"""Has moved."""

from ttcrp.formats.outputs import (
    RECORD_FILE,
    Holds,
    OutputFolder,
    check_output,
    check_writable,
    packed,
    stage,
    write_bytes,
    write_output,
    write_text,
)
from ttcrp.formats.outputs.files import check_no_input as check_distinct

__all__ = [
    "RECORD_FILE",
    "Holds",
    "OutputFolder",
    "check_distinct",
    "check_output",
    "check_writable",
    "packed",
    "stage",
    "write_bytes",
    "write_output",
    "write_text",
]
