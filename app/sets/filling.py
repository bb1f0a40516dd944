"""Filling a set's table by our own search, and renewing its bounds. Both can be resumed."""

import multiprocessing
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from importlib.metadata import version
from typing import Any, NamedTuple

from ttcrp.datasets.best_known import BestKnown
from ttcrp.datasets.manifest import Entry
from ttcrp.datasets.stored import checksum
from ttcrp.formats.notes import note
from ttcrp.formats.outputs import check_writable
from ttcrp.problem import InputError
from ttcrp.sets.finding import InstanceSet
from ttcrp.sets.submitting import Candidate, submit_all


class Job(NamedTuple):
    """What to do with each instance. `search` has keywords of `solve`, or is None for no search."""

    search: Mapping[str, Any] | None
    warm: bool = False
    proof_s: float | None = None


class Renewed(NamedTuple):
    """One instance's row afterwards, whether its plan is new, or else what went wrong."""

    entry: Entry
    row: BestKnown | None = None
    is_new: bool = False
    fault: str | None = None


def renew_table(
    found: InstanceSet, names: Sequence[str], job: Job, *, at_once: int = 1
) -> Iterator[Renewed]:
    """Yields each instance, of `names` or of all, once its row is stored.

    A hidden file in the set's folder lists those that are done, until all are. So the same call
    goes on where one was cut short.
    """
    entries = [found.manifest.entry(name) for name in names] or found.manifest.entries
    progress = found.folder / f".ttcrp-done-{checksum(repr((names, job)).encode())[:12]}"
    check_writable(progress)
    done = progress.read_text(encoding="utf-8").splitlines() if progress.exists() else []
    waiting = [entry for entry in entries if f"{entry.sha256} {entry.name}" not in done]
    if len(waiting) < len(entries):
        note(f"resuming, with {len(waiting)} of {len(entries)} instances left")
    is_complete = True
    for renewed in _renewals(found, waiting, job, min(at_once, len(waiting))):
        if renewed.fault:
            is_complete = False
        else:
            with progress.open("a", encoding="utf-8") as stream:
                print(renewed.entry.sha256, renewed.entry.name, file=stream)
        yield renewed
    if is_complete:
        progress.unlink(missing_ok=True)


def _renewals(
    found: InstanceSet, entries: Sequence[Entry], job: Job, at_once: int
) -> Iterator[Renewed]:
    if at_once <= 1:
        yield from (_renew(found, entry, job) for entry in entries)
        return
    others = set(multiprocessing.active_children())
    with ProcessPoolExecutor(at_once, multiprocessing.get_context("spawn")) as pool:
        try:
            for future in as_completed([pool.submit(_renew, found, e, job) for e in entries]):
                yield future.result()
        except BaseException:  # each worker has its next instance at hand, and would go on
            for worker in set(multiprocessing.active_children()) - others:
                worker.terminate()
            raise


def _renew(found: InstanceSet, entry: Entry, job: Job) -> Renewed:
    from ttcrp.solving import solve

    try:
        instance, row = found.read_instance(entry), found.table().get(entry.name)
        stored = found.read_plan(row, instance)
        candidates = [Candidate(entry.name, stored, row.credit)] if row and stored else []
        if job.search is not None:
            result = solve(instance, initial=stored if job.warm else None, **job.search)
            credit = f"ttcrp {version('ttcrp')} {job.search['algorithm']}"
            bounds = None if instance.costs else result.bounds
            candidates.append(Candidate(entry.name, result.solution, credit, bounds))
        submissions = submit_all(found, candidates, proof_s=job.proof_s, afresh=job.search is None)
    except (InputError, RuntimeError) as error:  # one fault must not cost hours of search
        return Renewed(entry, fault=str(error))
    if not submissions:
        return Renewed(entry, row)
    if not submissions[-1].verdict:
        return Renewed(entry, row, fault="its best-known plan is invalid: submit a valid one")
    return Renewed(entry, submissions[-1].row, submissions[-1].accepted)
