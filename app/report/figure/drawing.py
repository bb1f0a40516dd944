"""Matplotlib set up for reports, whatever the user's own settings are."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import matplotlib.style
from matplotlib.figure import Figure

from ttcrp.report.style import GRID, INK, MUTED

_SETTINGS = {
    "axes.edgecolor": GRID,
    "font.size": 9,
    "grid.color": GRID,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "ttcrp",  # so that the same report gives the same bytes
    "text.color": INK,
    "text.parse_math": False,  # a name may hold dollar signs
    "xtick.color": MUTED,
    "ytick.color": INK,
}


class InlineFigure(Figure):
    """Shows itself in a notebook, where a plain figure does so only once pyplot has been used."""

    def _repr_png_(self) -> bytes:
        return saved(self, "png", dpi=self.dpi)


@contextmanager
def report_style() -> Iterator[None]:
    with matplotlib.style.context(["default", _SETTINGS]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        yield


def saved(figure: Figure, format: str, *, dpi: float = 72) -> bytes:
    stream = io.BytesIO()
    metadata = dict.fromkeys(("Date", "Creator", "Format", "Type")) if format == "svg" else {}
    figure.savefig(stream, format=format, dpi=dpi, metadata=metadata)
    return stream.getvalue()
