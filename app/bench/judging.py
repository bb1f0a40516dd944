"""Judging folders of solutions to a set, one folder for each entrant."""

import os
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack, suppress
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from ttcrp import formats
from ttcrp.bench.instances import About, about_set, stored_text
from ttcrp.bench.leaderboard import Standing, new_records, standings
from ttcrp.bench.records import Run, RunStatus
from ttcrp.bench.reports import LEADERBOARD_FILES, leaderboard_files
from ttcrp.datasets.manifest import MANIFEST_FILE, Entry
from ttcrp.formats.notes import note
from ttcrp.formats.outputs import RECORD_FILE, OutputFolder
from ttcrp.formats.plain.solutions import check_whole
from ttcrp.formats.text import StrPath, read_bytes, unpacked
from ttcrp.problem import ContainerStock, InputError
from ttcrp.problem.limits import check_count
from ttcrp.problem.spelling import listed
from ttcrp.sets.finding import InstanceSet, open_set
from ttcrp.sets.submitting import Candidate, open_for_change, submit_all
from ttcrp.solver.job import chosen
from ttcrp.solver.objective import default_objective
from ttcrp.validators import validate

MAX_ENTRANTS = 1_000
MAX_FILES_OF_AN_ENTRANT = 100_000

_FINGERPRINT = re.compile(rb"(?i)fingerprint\W+([0-9a-f]{16})\b")
_WORD = re.compile(r"[^\W_]+")
_SOLUTION_ENDINGS = {".sol", ".json", ".csv", ".xlsx"}
_ARCHIVE_ENDINGS = {".zip", ".tar", ".tgz", ".7z", ".rar"}
_FOLDERS_OF_A_SET = ("best-known", "witnesses", "region")


def judge(
    instances: StrPath,
    folders: Iterable[StrPath],
    output: StrPath | None = None,
    *,
    submit: bool = False,
    container_stock: ContainerStock | str = "limited",
    jobs: int = 1,
    force: bool = False,
    on_instance: Callable[[int], None] = lambda instances_left: None,
) -> tuple[list[Standing], list[Run]]:
    """Validates and ranks everyone's solutions. Gives the leaderboard, and each entrant's results.

    Args:
        instances: A set, any folder of instances, or the name of a bundled set.
        folders: One for each entrant, who goes by its name. A file in it, at any depth, is for the
            instance whose fingerprint it states, or else whose name is in its path. Of several for
            one instance, the best valid one counts.
        output: A folder for the leaderboard, as HTML, Markdown, CSV and LaTeX.
        submit: Whether to enter the new records into the set's table, with credit.
        container_stock: "unlimited" lifts the rule on empties. The set's table is then not used.
        jobs: The number of processes that validate.
        force: Whether to replace files in `output` that ttcrp did not write, or that have changed.
        on_instance: Is told, after each instance, how many are left.
    """
    stock = chosen(ContainerStock, container_stock, "container stock")
    if submit and stock is not ContainerStock.LIMITED:
        raise InputError("a set's table is for limited stock", mend="Judge without --submit.")
    found = open_for_change(instances) if submit else open_set(instances)
    entrants = _entrants(folders, besides=[found.folder, *filter(None, [output])])
    out = output and OutputFolder(output, "leaderboard", LEADERBOARD_FILES, force=force)
    if out:
        out.check()
    matcher, entries = _Matcher(found), found.manifest.entries
    files = {entrant: matcher.files_in(folder) for entrant, folder in entrants.items()}
    offered = [{entrant: own[entry.name] for entrant, own in files.items()} for entry in entries]
    runs: list[Run] = []
    with ExitStack() as at_end:
        pool = at_end.enter_context(ProcessPoolExecutor(jobs)) if jobs > 1 else None
        if pool:
            at_end.callback(pool.shutdown, cancel_futures=True)
        judged = (pool.map if pool else map)(partial(_results, found, stock), entries, offered)
        for done, results in enumerate(judged, start=1):
            runs += results
            on_instance(len(entries) - done)
    about = {name: each.under(stock) for name, each in about_set(found).items()}
    if out:
        out.write(leaderboard_files(f"Leaderboard of {found.folder.resolve().name}", runs, about))
    if submit:
        _submit(found, entrants, runs, about, force)
    return standings(runs, about), runs


def _entrants(folders: Iterable[StrPath], *, besides: Iterable[StrPath]) -> dict[str, Path]:
    """A pattern such as * may also bring in a README, the set's folder, or the leaderboard's."""
    named: dict[str, Path] = {}
    others = {Path(folder).resolve() for folder in besides}
    for folder in map(Path, [folders] if isinstance(folders, str | os.PathLike) else folders):
        if folder.is_file() and folder.stem.casefold() == "readme":
            continue
        if not folder.is_dir():
            mend = "Name a folder for each entrant. `ttcrp validate` checks a single file."
            mend = "Unpack it into a folder." if _ends_in(_ARCHIVE_ENDINGS, folder) else mend
            raise InputError("this is not a folder", file=folder, mend=mend)
        name = stored_text(Path(os.path.abspath(folder)).name)  # noqa: PTH100 (a link keeps its name)
        if folder.resolve() in others:
            note(f"{folder}: left out, as it is the set or the leaderboard")
        elif not named.setdefault(name, folder).samefile(folder):
            problem = f"{named[name]} and {folder} would be two entrants of one name"
            raise InputError(problem, mend="Rename one of the folders.")
    if not named:
        raise InputError("there is no entrant", mend="Name a folder of solutions for each.")
    check_count(len(named), MAX_ENTRANTS, "entrants")
    return named


class _Matcher:
    """Finds the instance that a file is for."""

    def __init__(self, found: InstanceSet) -> None:
        self._found = found
        self._by_words = {_words(entry.name): entry.name for entry in found.manifest.entries}
        self._lengths = sorted(set(map(len, self._by_words)), reverse=True)

    @cached_property
    def _by_fingerprint(self) -> dict[str, list[str]]:
        names = defaultdict(list)
        for entry in self._found.manifest.entries:
            names[self._found.facts(entry).fingerprint].append(entry.name)
        return names

    def files_in(self, folder: Path) -> Mapping[str, list[tuple[Path, str]]]:
        """By instance: each file, and its path inside the folder."""
        files, strays, archives = defaultdict(list), [], []
        for path in _files_under(folder):
            inside = stored_text(path.relative_to(folder).as_posix())
            if _ends_in(_ARCHIVE_ENDINGS, path):
                archives.append(inside)
                continue
            named = self._named_in(path.name) or self._named_in(inside)
            stated = self._stated_in(path)
            if name := stated[0] if stated and named not in stated else named:
                files[name].append((path, inside))
            elif _ends_in(_SOLUTION_ENDINGS, path):
                strays.append(inside)
        if strays:
            note(f"{folder}: left out, as they name no instance of the set: {listed(strays)}")
        if archives:
            note(f"{folder}: left out until you unpack them: {listed(archives)}")
        return files

    def _named_in(self, text: str) -> str | None:
        """The longest name that stands in the text as whole words, whatever parts them."""
        words = _words(text)
        runs = (words[at : at + length] for length in self._lengths for at in range(len(words)))
        return next((self._by_words[run] for run in runs if run in self._by_words), None)

    def _stated_in(self, path: Path) -> list[str]:
        with suppress(InputError):  # it is named when the file is read as a solution
            if stated := _FINGERPRINT.search(unpacked(read_bytes(path))):
                return self._by_fingerprint.get(stated[1].decode().lower(), [])
        return []


def _words(text: str) -> tuple[str, ...]:
    return tuple(_WORD.findall(text.casefold()))


def _ends_in(endings: set[str], path: Path) -> bool:
    return not endings.isdisjoint(map(str.lower, path.suffixes))


def _files_under(folder: Path) -> Iterator[Path]:
    """An entrant who sends the set back with the work gets no credit for the set's own plans."""
    count = 0
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if not name.startswith((".", "__")))
        if MANIFEST_FILE in names and (copied := [n for n in folders if n in _FOLDERS_OF_A_SET]):
            note(f"{parent}: left out, as they came with a set: {listed(copied)}")
            folders[:] = (name for name in folders if name not in copied)
        check_count(count := count + len(names), MAX_FILES_OF_AN_ENTRANT, "files", file=folder)
        paths = (Path(parent, name) for name in sorted(names) if name != RECORD_FILE)
        yield from (path for path in paths if path.is_file() and not path.name.startswith("."))


def _results(
    found: InstanceSet,
    stock: ContainerStock,
    entry: Entry,
    offered: Mapping[str, Sequence[tuple[Path, str]]],
) -> list[Run]:
    instance = found.read_instance(entry)

    def result(entrant: str, path: Path | None = None, inside: str | None = None) -> Run:
        row: dict[str, Any] = {
            "instance": entry.name,
            "algorithm": entrant,
            "seed": 0,
            "solution": inside,
            "travel_unit": instance.travel_measure.unit,
            "objective": default_objective(instance),
        }
        if path is None:
            return Run(**row, status=RunStatus.MISSING)
        try:
            solution = check_whole(formats.read_solution(path, instance), instance)
            return Run.of(validate(instance, solution, container_stock=stock), **row)
        except InputError as error:
            error.file = inside
            return Run(**row, status=RunStatus.FAILED, message=stored_text(str(error)))

    def merit(run: Run) -> tuple[float, ...]:
        """Of files that are not valid, the one that is most like a solution is reported."""
        if run.status is RunStatus.VALID:
            return 0, *run.criteria
        is_other = not _ends_in(_SOLUTION_ENDINGS, Path(run.solution or ""))
        return 1, run.status is not RunStatus.INVALID, is_other

    return [
        min([result(entrant, *file) for file in files] or [result(entrant)], key=merit)
        for entrant, files in offered.items()
    ]


def _submit(
    found: InstanceSet,
    entrants: Mapping[str, Path],
    runs: Sequence[Run],
    about: Mapping[str, About],
    force: bool,
) -> None:
    """Entrants who tie share the credit."""
    holders = defaultdict(list)
    for run in new_records(runs, about):
        holders[run.instance].append(run)
    candidates = []
    for name, (first, *_) in holders.items():
        path = entrants[first.algorithm] / str(first.solution)
        solution = formats.read_solution(path, found.read_instance(found.manifest.entry(name)))
        credit = listed([run.algorithm for run in holders[name]])
        candidates.append(Candidate(name, solution, credit))
    submit_all(found, candidates, force=force)
