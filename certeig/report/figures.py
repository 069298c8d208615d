"""Making and saving figures, without pyplot's global state or a display."""

import io
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..atomic import write_atomically
from ..errors import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure
else:
    Figure = Any  # matplotlib is loaded only to draw.

ImagePath = str | os.PathLike[str] | None

_FORMATS = ("png", "svg", "pdf", "jpg", "jpeg", "eps")


def image_format(path: str | os.PathLike[str]) -> str:
    suffix = Path(path).suffix[1:].lower()
    if suffix not in _FORMATS:
        raise InputError(f"cannot draw to {path}: its name must end in one of .{', .'.join(_FORMATS)}")
    return suffix


def new_figure(width: float, height: float) -> Figure:
    """A figure that Jupyter shows even if pyplot was never imported."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(width, height), layout="constrained")
    figure._repr_png_ = lambda: _rendered(figure, "png", 80)  # type: ignore[attr-defined]
    return figure


def finish(figure: Figure, path: ImagePath) -> Figure:
    """Save the figure if there is a path."""
    if path is not None:
        write_atomically(path, _rendered(figure, image_format(path), 130))
    return figure


def _rendered(figure: Figure, kind: str, dots_per_inch: int) -> bytes:
    image = io.BytesIO()
    figure.savefig(image, format=kind, dpi=dots_per_inch)
    return image.getvalue()
