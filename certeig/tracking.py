"""`track`: which eigenvalue becomes which along a chain of straight segments."""

from __future__ import annotations

import os
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np

from .arith.matrix import Matrix, any_symbolic
from .certificate.writing import number
from .errors import InputError, NotCertified, naming, replacing_partial
from .guard import guarded
from .homotopy.chain import PROBE_DEPTH, Chain, Point
from .homotopy.checkpoint import Checkpoint
from .homotopy.joined import JoinedChain
from .homotopy.legs import Walker
from .homotopy.segment import finest_step
from .limits import Limits, Progress, Run
from .readers.inputs import as_entry, as_matrix
from .results.track import PartialTrack, Track, shown_parameter

if TYPE_CHECKING:
    from concurrent.futures import Executor

MOST_DEPTH = 2**20


@guarded
def track(
    A0: Any,
    A1: Any,
    *more: Any,
    near: Any = None,
    digits: int = 15,
    max_depth: int | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    executor: Executor | None = None,
    progress: Progress | bool | None = None,
    time_limit: float | None = None,
    limits: Limits | None = None,
) -> Track:
    """Follow eigenvalues along (1 − t)·A0 + t·A1, and on to each further matrix, and prove that none meet.

    All n are followed, or those of A0 nearest to the points `near`; the others may then do as they like.
    At a collision this raises NotCertified, whose `partial` is a PartialTrack. docs/tracking.md has the rest.

    >>> corners = [[[0, 1], [z, 0]] for z in (1, 1j, -1, -1j, 1)]
    >>> track(*corners).permutation
    (1, 0)
    """
    run = Run(limits, time_limit, progress)
    digits = _count("digits", digits, run.limits.max_digits)
    given, points = _read_matrices([A0, A1, *more], run.limits), _read_points(near, run.limits)
    finest = finest_step(*given) if max_depth is None else _count("max_depth", max_depth, MOST_DEPTH)
    # One enclosure of each symbol must serve the walks, the spectra and the certificate.
    # A path knows only the entries' radii, so a norm becomes one of those.
    bits = finest + 8 * digits + 64
    matrices = [Matrix(m.n, m.tightened(bits).entries) if m.symbols or m.norm else m for m in given]
    question = ["track", [list(map(number, point)) for point in points or []]]
    saved = None if checkpoint is None else Checkpoint(checkpoint, matrices, question)
    chain = Chain(matrices, digits, finest, Walker(run, executor, saved, record=True))

    @guarded
    def joined(run: Run) -> JoinedChain:
        return JoinedChain(chain, digits, finest, any_symbolic(*given), run)

    def proved_part(_: object) -> PartialTrack | None:
        with suppress(NotCertified):  # The joins are made even if time is up, or nothing would be left.
            return PartialTrack(joined(Run(run.limits))) if chain.reached() else None
        return None

    with replacing_partial(proved_part):
        chain.follow(points, probe=max_depth is None and finest > PROBE_DEPTH)
        path = joined(run) if chain.reached() else None
    if path is not None and path.reached == len(matrices) - 1:
        return Track(path)
    raise _obstacle(chain, path)


def _obstacle(chain: Chain, path: JoinedChain | None) -> NotCertified:
    partial = None if path is None else PartialTrack(path, path.involved())
    where = f"after t = {shown_parameter(chain.reached())}"
    subject = "the eigenvalues"
    if partial is not None and partial.involved:
        subject = f"track{'s' * (len(partial.involved) > 1)} {', '.join(map(str, partial.involved))}"
    if chain.obstacle() == "narrow":
        detail = f"two eigenvalues meet, or pass too close to tell, just {where} ({subject})"
        remedy = "Go another way, choose others with near (--near), or raise max_depth (--max-depth)."
        return NotCertified("collision", detail, remedy, partial)
    detail = f"the radii of the entries are too wide to keep {subject} apart {where}"
    return NotCertified(
        "wide-input", detail, "Give smaller radii, or follow others with near (--near).", partial
    )


def _count(name: str, value: Any, most: int) -> int:
    if isinstance(value, bool) or not isinstance(value, int | np.integer) or not 1 <= value <= most:
        raise InputError(f"{name} must be an integer from 1 to {most}")
    return int(value)


def _read_matrices(sources: list[Any], limits: Limits) -> list[Matrix]:
    matrices = []
    for k, source in enumerate(sources):
        with naming(f"matrix {k} of the path"):
            matrices.append(as_matrix(source, limits=limits))
        if (n := matrices[k].n) != matrices[0].n:
            raise InputError(f"matrix {k} of the path is {n}×{n}, but the first is of size {matrices[0].n}")
    if matrices[0].n == 0:
        raise InputError("the 0×0 matrix has no eigenvalue to follow")
    return matrices


def _read_points(near: Any, limits: Limits) -> list[Point] | None:
    if near is None:
        return None
    several = isinstance(near, list | tuple | range) or (isinstance(near, np.ndarray) and near.ndim > 0)
    if several and len(near) == 0:
        raise InputError("near must have at least one point; leave it out to follow all eigenvalues")
    with naming("near"):
        return [as_entry(point, limits=limits)[:2] for point in (near if several else [near])]
