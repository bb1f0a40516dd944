"""Making runs on dask.distributed. Instances and results travel as bytes: no disk is shared."""

import zlib
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError
from functools import cache
from importlib.metadata import version
from typing import Any

import msgspec

from ttcrp.bench.records import Inputs, Outcome, RunSpec, RunStatus, unsuccessful
from ttcrp.bench.runner import Runner
from ttcrp.problem import InputError

_CONNECT_TIMEOUT_S = 10
_RESUME = "The finished runs are stored: the same command resumes."


def run_on_cluster(
    specs: Sequence[RunSpec],
    inputs_of: Callable[[RunSpec], Inputs],
    on_outcome: Callable[[RunSpec, Outcome], None],
    *,
    address: str,
) -> None:
    """Calls `on_outcome` for each run as it finishes. dask reassigns the runs of a lost worker."""
    dask = _import_dask()
    packed = cache(lambda inputs: zlib.compress(msgspec.msgpack.encode(inputs)))
    with _connect(dask, address) as client:
        pending = {
            client.submit(
                work, msgspec.msgpack.encode(spec), packed(inputs_of(spec)), pure=False
            ): spec
            for spec in specs
        }
        for future in dask.as_completed(list(pending), loop=client.loop):
            spec = pending.pop(future)
            on_outcome(spec, _outcome(dask, future, spec, address))
            future.release()


def work(encoded_spec: bytes, packed_inputs: bytes) -> bytes:
    """The worker's side of one run."""
    spec = msgspec.msgpack.decode(encoded_spec, type=RunSpec)
    if version("ttcrp") != spec.settings.ttcrp_version:
        raise ImportError(f"it has ttcrp {version('ttcrp')}, not {spec.settings.ttcrp_version}")
    worker = _import_dask().get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    inputs = msgspec.msgpack.decode(zlib.decompress(packed_inputs), type=Inputs)
    with Runner() as runner:
        outcome = runner.execute(spec, inputs, lambda: task.state == "cancelled")
    return msgspec.msgpack.encode(outcome)


def _import_dask() -> Any:
    try:
        import distributed
    except ImportError:
        mend = "Install it: pip install 'dask[distributed]'"
        raise InputError("dask.distributed is missing", place="--scheduler", mend=mend) from None
    return distributed


def _connect(dask: Any, address: str) -> Any:
    if not address.strip():  # or dask would start a cluster of its own
        raise InputError("the address is empty", place="--scheduler", mend="Give tcp://HOST:PORT.")
    try:
        return dask.Client(address, timeout=_CONNECT_TIMEOUT_S, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(
            f"no scheduler answers: {error}",
            place=address,
            mend="Start `dask scheduler`, and give the address that it prints.",
        ) from None


def _outcome(dask: Any, future: Any, spec: RunSpec, address: str) -> Outcome:
    """A run's own failures come back as outcomes, so any exception is the cluster's."""
    try:
        return msgspec.msgpack.decode(future.result(), type=Outcome)
    except dask.KilledWorker:
        return unsuccessful(spec, RunStatus.FAILED, "every worker that took it died")
    except CancelledError:
        raise InputError("the scheduler was lost", place=address, mend=_RESUME) from None
    except Exception as error:
        raise InputError(
            f"the cluster cannot make runs: {error}",
            place=address,
            mend=f"The scheduler and every worker need this version of ttcrp. {_RESUME}",
        ) from None
