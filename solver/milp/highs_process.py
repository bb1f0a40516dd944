"""Runs HiGHS in a process of its own, which can be ended at any moment.

HiGHS listens for no interrupt during presolve or its first relaxation, which on a large model take
minutes. The process writes each new bound and solution as a line of JSON, so none is lost.
"""

import json
import math
import pickle
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

import highspy

from ttcrp.formats.processes import end_with_parent, run_python
from ttcrp.solver.milp.deadline import Deadline
from ttcrp.solver.milp.highs_run import HighsAnswer, HighsRun, chosen_columns, run_highs

_MODEL_FIELDS = (
    *("num_col_", "num_row_", "offset_", "col_cost_", "col_lower_", "col_upper_"),
    *("row_lower_", "row_upper_", "integrality_"),
)
_MATRIX_FIELDS = "format_", "start_", "index_", "value_"


def run_highs_apart(highs: highspy.Highs, run: HighsRun, deadline: Deadline) -> HighsAnswer | None:
    """None if no process can be run here."""
    lp = highs.getLp()
    model = {name: getattr(lp, name) for name in _MODEL_FIELDS}
    matrix = {name: getattr(lp.a_matrix_, name) for name in _MATRIX_FIELDS}
    with suppress(OSError), tempfile.TemporaryDirectory() as folder:
        task, news = Path(folder) / "task", Path(folder) / "news"
        task.write_bytes(pickle.dumps((model, matrix, tuple(run))))
        status = None
        with news.open("wb") as output, deadline.catching_ctrl_c():
            status = run_python("-m", __name__, task, output=output, should_stop=deadline.is_over)
        if status == 0 or deadline.is_over():
            whole_lines = news.read_bytes().split(b"\n")[:-1]
            return HighsAnswer(
                **{k: v for line in whole_lines for k, v in json.loads(line).items()}
            )
    return None


def _serve(task: Path) -> None:
    end_with_parent()
    model, matrix, settings = pickle.loads(task.read_bytes())
    lp, run, highs = highspy.HighsLp(), HighsRun(*settings), highspy.Highs()
    for owner, fields in ((lp, model), (lp.a_matrix_, matrix)):
        for name, value in fields.items():
            setattr(owner, name, value)
    highs.silent()
    highs.passModel(lp)
    told = -math.inf

    def tell_bound(bound: float) -> bool:
        nonlocal told
        if told < bound < math.inf:
            told = bound
            _tell(bound=bound)
        return False

    highs.cbMipImprovingSolution.subscribe(
        lambda event: _tell(chosen=chosen_columns(event.data_out.mip_solution, run))
    )
    _tell(**run_highs(highs, run, tell_bound)._asdict())


def _tell(**news: Any) -> None:
    print(json.dumps(news), flush=True)


if __name__ == "__main__":
    _serve(Path(sys.argv[1]))
