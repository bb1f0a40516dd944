"""Limits on input, well above real use. Past one, a reader refuses at once.

They also keep sums inside 64 bits: a plan has under a million legs, of at most 10^9 each.
"""

from os import PathLike

from ttcrp.problem.errors import InputError
from ttcrp.problem.spelling import quoted

MIB = 2**20

MAX_FILE_BYTES = 512 * MIB
MAX_YAML_BYTES = 1 * MIB
MAX_UNPACKED_WORKBOOK_BYTES = 256 * MIB
MAX_NESTING = 32
MAX_YAML_VALUES = 200_000
MAX_TABLE_ROWS = 1_048_576
MAX_TABLE_CELLS = 30_000_000
MAX_ROW_CHARACTERS = 2_000_000

MAX_SITES = 5_000
MAX_REQUESTS = 100_000
MAX_TRUCKS = 100_000
MAX_TRAILERS = 200_000
MAX_CONTAINERS = 200_000
MAX_STOPS = 1_000_000  # of a solution that is read without its instance
MAX_SPARE_STOPS = 50_000  # beyond those that a valid solution can have
MAX_DRIVING_LIMITS = 3  # with a pause; besides them, one for each span of the calendar
MAX_SHIFTS = 500_000  # of all trucks together
MAX_SPEED_PROFILES = 1_000
MAX_SPEED_STEPS = 1_000_000  # of all profiles together

MAX_MATRIX_ENTRY = 10**9
MAX_DURATION_S = 10**9
MAX_WEIGHT_KG = 10**9
MAX_TRAILER_UNITS = 10**6
MAX_PRICE = 10**12
MAX_SPEED_PERCENT = 400
MIN_MOMENT_S = 0  # 1970-01-01 00:00:00
MAX_MOMENT_S = 7_258_118_399  # 2199-12-31 23:59:59


def check_count(
    count: int, limit: int, things: str, *, file: str | PathLike[str] | None = None
) -> None:
    """Refuses `count` things, named in the plural, if that is more than `limit`."""
    if count > limit:
        raise InputError(
            f"{count:,} {things} are more than the limit of {limit:,}",
            file=file,
            mend="Split the input into smaller parts.",
        )


def check_version(version: object, latest: int, *, file: str | PathLike[str] | None = None) -> None:
    """Refuses a file of a newer format. Ask first, since it may have keys that are unknown here."""
    if isinstance(version, int | float) and version > latest:
        raise InputError(
            f"the file has format version {quoted(version)}, and this ttcrp reads up to {latest}",
            file=file,
            mend="Upgrade ttcrp.",
        )
