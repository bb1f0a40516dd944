"""The one rule for outputs: nothing of a user's is lost, and nothing is seen half-written.

A file that the user names goes through `check_output`, before the long work, and `write_output`.
Files that go into a folder together go through an `OutputFolder`. `write_bytes` checks nothing, and
is for our own working files. docs/outputs.md has the rule.

Missing parent folders are made. A symbolic link is written through, a replaced file keeps its
permissions, and a device or pipe is written to directly.
"""

from ttcrp.formats.outputs.contents import Holds, content_of
from ttcrp.formats.outputs.files import (
    check_output,
    check_writable,
    packed,
    write_bytes,
    write_output,
    write_text,
)
from ttcrp.formats.outputs.folders import (
    RECORD_FILE,
    OutputFolder,
    check_folder,
    locked_folder,
    stage,
)
from ttcrp.formats.outputs.kinds import FileKind, is_gzip_name, kind_for

__all__ = [
    "RECORD_FILE",
    "FileKind",
    "Holds",
    "OutputFolder",
    "check_folder",
    "check_output",
    "check_writable",
    "content_of",
    "is_gzip_name",
    "kind_for",
    "locked_folder",
    "packed",
    "stage",
    "write_bytes",
    "write_output",
    "write_text",
]
