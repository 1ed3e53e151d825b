"""The figure that a picture is drawn on, and its way to a file."""

from __future__ import annotations

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from rewrite.errors import RewriteError, missing_extra
from rewrite.storage import check_writable, write_file

if TYPE_CHECKING:
    from matplotlib.figure import Figure

#: Without a date, a picture is the same on every run.
_METADATA: dict[str, dict[str, None]] = {".png": {}, ".svg": {"Date": None}, ".pdf": {"CreationDate": None}}


@contextmanager
def canvas(path: Path, width: float, height: float) -> Iterator[Figure]:
    """A figure of so many inches, which is saved at the end. Text on it is never read as TeX."""
    if (suffix := path.suffix.lower()) not in _METADATA:
        raise RewriteError(f"the kind of the picture {path.name} is not known", "End its name in .png, .svg or .pdf.")
    check_writable(path)
    try:
        from matplotlib import rc_context
        from matplotlib.figure import Figure
    except ImportError:
        raise missing_extra("pictures need matplotlib", "plot") from None
    content = io.BytesIO()
    with rc_context({"text.usetex": False, "text.parse_math": False, "svg.fonttype": "none", "svg.hashsalt": "rw"}):
        figure = Figure((width, height), dpi=150, layout="constrained")
        yield figure
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            figure.savefig(content, format=suffix[1:], metadata=_METADATA[suffix])
    write_file(path, content.getvalue())
