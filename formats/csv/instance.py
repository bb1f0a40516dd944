"""An instance as a folder of CSV files: settings, sites, speeds, matrices and order tables."""

import warnings
from collections import defaultdict
from collections.abc import Callable
from dataclasses import asdict, astuple
from functools import cache
from itertools import zip_longest
from pathlib import Path
from typing import Any

from ttcrp.formats.native.instance import version_of
from ttcrp.formats.notes import note
from ttcrp.formats.orders import (
    DRIVING_LIMITS,
    EMPTIES,
    OPENING_HOURS,
    REQUESTS,
    RETURN_DEPOTS,
    SHIFTS,
    TRAILERS,
    TRUCKS,
    OrderContext,
    OrderTable,
)
from ttcrp.formats.orders.fields import moment_value
from ttcrp.formats.orders.places import Places
from ttcrp.formats.orders.rules import with_openings, with_shifts
from ttcrp.formats.outputs import RECORD_FILE, OutputFolder
from ttcrp.formats.plain.native import VERSION
from ttcrp.formats.tables import (
    Column,
    Row,
    TableFile,
    TableOptions,
    csv_bytes,
    matrix_csv_bytes,
    read_matrix,
)
from ttcrp.formats.tables.reading import share_date_clues
from ttcrp.formats.text import StrPath, read_bytes
from ttcrp.problem import (
    TRAILER_UNITS,
    Clock,
    Costs,
    Feature,
    Instance,
    Site,
    SiteKind,
    SpeedProfile,
    TravelMeasure,
    Zone,
)
from ttcrp.problem.errors import InputError
from ttcrp.problem.limits import (
    MAX_SITES,
    MAX_SPEED_PROFILES,
    MAX_SPEED_STEPS,
    check_count,
    check_version,
)
from ttcrp.problem.parts import PRICES
from ttcrp.problem.spelling import quoted, suggestion

_SETTINGS_FILE = "instance.csv"
_SETTINGS = ("name", "comment", "travel_measure", "trailer_pickup_s", "trailer_return_s")
_SITE_COLUMNS = ("id", "kind", "name", "lat", "lon")
_ZONE_COLUMNS = ("zone_profile", "zone_inside_s")
_SPEED_COLUMNS = ("place", "id", "from", "percent")
_COST_COLUMNS = ("currency", *PRICES)
_MATRICES = ("distance_m", "duration_s")
# A folder has these only if it needs them.
_SHIFTS_FILE, _SPEEDS_FILE, _INDEX_FILE = "shifts.csv", "speed_profiles.csv", "profile_index.csv"
_ORDER_TABLES: dict[str, OrderTable[Any]] = {
    "trucks": TRUCKS,
    "trailers": TRAILERS,
    "containers": EMPTIES,
    "return_depots": RETURN_DEPOTS,
    "requests": REQUESTS,
}
# From version 2 on, a folder always has these files.
_RULE_TABLES: dict[str, OrderTable[Any]] = {
    "driving_limits": DRIVING_LIMITS,
    "openings": OPENING_HOURS,
}


def read(folder: StrPath, options: TableOptions) -> Instance:
    if not Path(folder, _SETTINGS_FILE).is_file():
        raise InputError(
            f"this is a folder, and has no {_SETTINGS_FILE}",
            mend="Name an instance file, or a folder written by `ttcrp convert --format csv`.",
        )
    fields = _fields(
        lambda name: TableFile(Path(folder, name), options=options),
        exists=lambda name: Path(folder, name).exists(),
    )
    site_ids = list(dict.fromkeys(site.id for site in fields["sites"]))
    for name in _MATRICES:
        fields[name] = read_matrix(Path(folder, f"{name}.csv"), site_ids, options=options)
    if Path(folder, _INDEX_FILE).exists():
        fields["profile_index"] = read_matrix(Path(folder, _INDEX_FILE), site_ids, options=options)
    return Instance(**fields)


def _fields(
    open_table: Callable[[str], TableFile], exists: Callable[[str], bool]
) -> dict[str, Any]:
    """All of an Instance's fields but the matrices."""
    version, fields = _settings(open_table(_SETTINGS_FILE))
    names = (*_SITE_COLUMNS, "estimated", *_ZONE_COLUMNS)
    site_rows = open_table("sites.csv").read(Column(n, required=n in ("id", "kind")) for n in names)
    check_count(len(site_rows), MAX_SITES, "sites")
    sites = tuple(map(_site, site_rows))
    tables = _ORDER_TABLES | (_RULE_TABLES if version > 1 else {})
    for field, table in _RULE_TABLES.items():
        if field not in tables and exists(f"{table.name}.csv"):
            # Where no record is kept, the file may be left from an instance that was replaced.
            if exists(RECORD_FILE):
                tables[field] = table
            else:
                note(f"{table.name}.csv is not read, because {_SETTINGS_FILE} states version 1")
    if exists(_SHIFTS_FILE):
        tables["shifts"] = SHIFTS
    files = {field: open_table(f"{table.name}.csv") for field, table in tables.items()}
    if exists(_SPEEDS_FILE):
        files["speed_profiles"] = open_table(_SPEEDS_FILE)
    share_date_clues(files.values())
    context = OrderContext(
        places=Places(sites, remedy="Add it to sites.csv."), clock=Clock(fields["time_zone"])
    )
    for field, table in tables.items():
        fields[field] = table.read(
            files[field].read(table.columns, most_rows=2 * table.limit).rows, context
        )
    context.faults.check()
    fields["sites"] = with_openings(sites, fields.pop("openings", ()))
    fields["trucks"] = with_shifts(fields["trucks"], fields.pop("shifts", ()))
    speeds = files.get("speed_profiles")
    fields["speed_profiles"] = _speed_profiles(speeds, context.clock) if speeds else ()
    return fields


def _speed_profiles(file: TableFile, clock: Clock) -> tuple[SpeedProfile, ...]:
    """Each row states its profile's `place`, so that sorting the rows changes no leg's profile.

    A row with no time and no percentage is a profile with no steps.
    """
    ids: dict[int, str] = {}
    steps = defaultdict(list)
    for row in file.read(_SPEED_COLUMNS, most_rows=MAX_SPEED_STEPS + MAX_SPEED_PROFILES):
        place = row.integer("place", minimum=0)
        if (name := ids.setdefault(place, row.text("id"))) != row.text("id"):
            mend = "Spell the id alike, or give each profile its own place."
            raise row.error(f"place {place} is that of {quoted(name)}", column="id", mend=mend)
        if row.has("from") or row.has("percent"):
            percent = row.with_cell("percent", row.text("percent").removesuffix("%"))
            steps[place].append((row.moment_s("from", clock), percent.integer("percent")))
    if missing := set(range(len(ids))) - ids.keys():
        problem = f"no profile has the place {min(missing)}"
        raise InputError(problem, file=file.path, mend="Count them from 0.")
    return tuple(SpeedProfile(id=ids[at], steps=tuple(sorted(steps[at]))) for at in sorted(ids))


def _settings(file: TableFile) -> tuple[int, dict[str, Any]]:
    versions = file.read(["version"])
    if len(versions) != 1:
        raise InputError("there must be one row of settings", file=file.path)
    version = versions[0].integer("version", minimum=1)
    check_version(version, VERSION)
    optional = ("comment", "trailer_units", "payload_kg", "time_zone", *_COST_COLUMNS)
    names = dict.fromkeys(("version", *_SETTINGS, *optional))
    row = file.read(Column(name, required=name not in optional) for name in names)[0]
    is_priced = any(map(row.has, _COST_COLUMNS))
    for title in row.others if is_priced else ():
        problem = f"column {quoted(title)} is unknown, and may be a price"
        raise row.error(problem, mend=suggestion(title, _COST_COLUMNS))
    prices = {price: row.optional_integer(price) or 0 for price in PRICES}
    costs = Costs(currency=row.optional_text("currency") or "", **prices)
    return version, {
        "name": row.optional_text("name") or "",
        "comment": row.optional_text("comment"),
        "travel_measure": row.choice("travel_measure", {m.value: m for m in TravelMeasure}),
        "trailer_pickup_s": row.integer("trailer_pickup_s"),
        "trailer_return_s": row.integer("trailer_return_s"),
        "trailer_units": row.optional_integer("trailer_units", minimum=1) or TRAILER_UNITS,
        "payload_kg": row.optional_integer("payload_kg"),
        "time_zone": row.optional_text("time_zone"),
        "costs": costs if is_priced else None,
    }


def _site(row: Row) -> Site:
    return Site(
        id=row.text("id"),
        kind=row.choice("kind", {kind.value: kind for kind in SiteKind}),
        name=row.optional_text("name"),
        lat=row.optional_number("lat", minimum=-90, maximum=90),
        lon=row.optional_number("lon", minimum=-180, maximum=180),
        estimated=bool(row.optional_boolean("estimated")),
        zone=Zone(profile=row.text("zone_profile"), inside_s=row.integer("zone_inside_s"))
        if any(map(row.has, _ZONE_COLUMNS))
        else None,
    )


def write(instance: Instance, folder: StrPath, *, force: bool) -> None:
    @cache
    def stored() -> dict[str, bytes]:
        """A folder with no record of its files is ours if writing it again would change nothing."""
        try:
            with warnings.catch_warnings(action="ignore"):
                return encode(read(folder, TableOptions()))
        except InputError:
            return {}

    def is_ours(name: str) -> bool:
        return name in stored() and stored()[name] == read_bytes(Path(folder, name))

    names = [f"{table.name}.csv" for table in _RULE_TABLES.values()]
    names += _SHIFTS_FILE, _SPEEDS_FILE, _INDEX_FILE
    OutputFolder(folder, "instance", names, force=force, is_ours=is_ours).write(encode(instance))


def encode(instance: Instance) -> dict[str, bytes]:
    version = version_of(instance)
    settings = (*_SETTINGS, *(("trailer_units", "payload_kg") if version > 1 else ()))
    settings += ("time_zone",) if version > 2 else ()
    site_columns = (*_SITE_COLUMNS, *(("estimated",) if version > 1 else ()))
    values = {"version": version} | {name: getattr(instance, name) for name in settings}
    values |= asdict(instance.costs) if instance.costs else {}
    sites = [[getattr(site, name) for name in site_columns] for site in instance.sites]
    if Feature.ZONES in instance.features:
        site_columns += _ZONE_COLUMNS
        for row, site in zip(sites, instance.sites, strict=True):
            row += astuple(site.zone) if site.zone else (None, None)
    files = {
        _SETTINGS_FILE: csv_bytes(values, [values.values()]),
        "sites.csv": csv_bytes(site_columns, sites),
    }
    if Feature.SHIFTS in instance.features:
        files[_SHIFTS_FILE] = csv_bytes(*SHIFTS.written(instance))
    if instance.speed_profiles:
        steps = (
            (place, profile.id, moment_value(from_s, instance.clock), percent)
            for place, profile in enumerate(instance.speed_profiles)
            for from_s, percent in profile.steps or [(None, None)]
        )
        files[_SPEEDS_FILE] = csv_bytes(_SPEED_COLUMNS, steps)
    for table in (_ORDER_TABLES | (_RULE_TABLES if version > 1 else {})).values():
        files[f"{table.name}.csv"] = csv_bytes(*table.written(instance))
    _check_reads_back(files, instance)
    for name in _MATRICES:
        files[f"{name}.csv"] = matrix_csv_bytes(list(instance.site_index), getattr(instance, name))
    if instance.profile_index:
        files[_INDEX_FILE] = matrix_csv_bytes(list(instance.site_index), instance.profile_index)
    return files


def _check_reads_back(files: dict[str, bytes], instance: Instance) -> None:
    """Cells are trimmed and lists are split at bars, which a few odd names do not survive."""
    mend = "Rename it, or write the instance as JSON."
    try:
        fields = _fields(lambda name: TableFile(name, data=files[name]), files.__contains__)
    except InputError as error:
        where = ", ".join(str(part) for part in (error.file, error.place) if part) or "this"
        raise InputError(f"CSV cannot hold {where}: {error.problem}", mend=mend) from None
    for name, read_back in fields.items():
        original = getattr(instance, name)
        if original == read_back:
            continue
        if isinstance(original, tuple):
            lost = next(one for one, other in zip_longest(original, read_back) if one != other)
            name += f" entry {quoted(getattr(lost, 'id', None) or getattr(lost, 'site', lost))}"
        raise InputError(f"CSV cannot hold the {name} exactly", mend=mend)
