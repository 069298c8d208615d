"""`track`: which eigenvalue becomes which along a chain of straight segments."""

from __future__ import annotations

import os
from contextlib import suppress
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from .arith.matrix import Matrix, any_symbolic
from .certificate.writing import number
from .certify.family import Family
from .errors import InputError, NotCertified, naming, replacing_partial
from .families import curve
from .families.following import Following
from .families.survey import Survey
from .guard import guarded
from .homotopy.chain import PROBE_DEPTH, Chain, Point
from .homotopy.checkpoint import Checkpoint
from .homotopy.joined import JoinedChain
from .homotopy.legs import Walker
from .homotopy.segment import finest_step
from .limits import Limits, Progress, Run
from .parametric import is_list_of_matrices, without_symbols
from .readers.inputs import as_entry, as_matrix
from .results.track import PartialTrack, Track, shown_parameter

if TYPE_CHECKING:
    from concurrent.futures import Executor

MOST_DEPTH = 2**20

_FAMILY_DEPTH = 96  # A precise frame parts eigenvalues to about 2^−130, which leaves room for their slopes.


@guarded
def track(
    A0: Any,
    A1: Any = None,
    *more: Any,
    B: Any = None,
    near: Any = None,
    digits: int = 15,
    max_depth: int | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    executor: Executor | None = None,
    progress: Progress | bool | None = None,
    time_limit: float | None = None,
    limits: Limits | None = None,
) -> Track:
    """Follow eigenvalues along a path of matrices, and prove which becomes which.

    The path is (1 − t)·A0 + t·A1, and then on to each further matrix, or else the curve of a `family`. Each
    eigenvalue that is followed is proved to stay simple all the way.

    Parameters
    ----------
    A0 : matrix or Family
        The first matrix, in any form that `eig` takes, or a family of one parameter.
    A1, *more : matrix
        The further corners, with matrix k at t = k. A path that ends on its first matrix is a loop.
    B : matrix or list of matrices, optional
        For a pencil: one matrix, or one for each corner. It must stay invertible.
    near : number or list, optional
        Follow only the eigenvalue nearest to each of these at the start. The others may then collide.
    digits : int
        The digits of the balls in `start`, `end` and `at`.
    max_depth : int, optional
        Give up when the steps fall below 2^−max_depth.
    checkpoint : path, optional
        Save progress in this file, and resume from it. Not for a family or a pencil.
    executor : concurrent.futures.Executor, optional
        Runs the segments, the chosen eigenvalues or the pieces of a family.
    progress, time_limit, limits : optional
        As for `eig`.

    Returns
    -------
    Track

    Raises
    ------
    InputError
        If the input is malformed, ambiguous or past a limit.
    NotCertified
        At a collision or a limit. Its `partial` is a `PartialTrack`, or None if no step was proved.

    Examples
    --------
    >>> import certeig
    >>> corners = [[[0, 1], [z, 0]] for z in (1, 1j, -1, -1j, 1)]
    >>> certeig.track(*corners).permutation
    (1, 0)
    """
    run = Run(limits, time_limit, progress)
    digits = _count("digits", digits, run.limits.max_digits)
    points = _read_points(near, run.limits)
    depth = None if max_depth is None else _count("max_depth", max_depth, MOST_DEPTH)
    if isinstance(A0, Family) or B is not None:
        if checkpoint is not None:
            raise InputError(
                "a checkpoint is for straight segments between matrices, and not for a family or a pencil"
            )
        return _track_family(_as_family(A0, [A1, *more], B, run.limits), points, digits, depth, run, executor)
    if A1 is None:
        raise InputError("track needs a family, or two matrices or more")
    given = _read_matrices([A0, A1, *more], run.limits)
    finest = depth or finest_step(*given)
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
    raise _obstacle(
        None if path is None else PartialTrack(path, path.involved()),
        chain.reached(),
        chain.obstacle() == "narrow",
    )


def _as_family(first: Any, later: list[Any], B: Any, limits: Limits) -> Family:
    if isinstance(first, Family):
        if later != [None] or B is not None or len(first.ranges) > 1:
            raise InputError("track takes a family of one parameter, with no other matrix and no B")
        limits.require("max_n", first.n, "the size of the matrix")
        return first
    matrices = _read_matrices([first, *later], limits)
    with naming("B"):
        second = (
            _read_matrices(list(B), limits)
            if is_list_of_matrices(B)
            else [as_matrix(B, limits=limits)] * len(matrices)
        )
        if len(second) != len(matrices) or second[0].n != matrices[0].n:
            raise InputError(f"expected one matrix of size {matrices[0].n}, or a list of {len(matrices)}")
    A, B = ([without_symbols(matrix) for matrix in own] for own in (matrices, second))
    return curve.polygon(A, B, any_symbolic(*matrices, *second))


def _track_family(
    family: Family,
    points: list[Point] | None,
    digits: int,
    depth: int | None,
    run: Run,
    executor: Executor | None,
) -> Track:
    with replacing_partial(lambda _: None):
        first, starts = curve.start(family, points, digits, run)
    survey = Survey(family, run, executor, digits)
    survey.depth = depth or max(survey.depth, _FAMILY_DEPTH)
    following = Following(survey, [first.discs[k] for k in starts], family.roots())

    @guarded
    def proved_part(_: object = None) -> PartialTrack | None:
        if not (following.steps and following.left):
            return None
        return PartialTrack(
            curve.Curve(following, first, starts, digits, Run(run.limits)), following.involved()
        )

    with replacing_partial(proved_part):
        following.run()
        if following.obstacle is None:
            return Track(curve.Curve(following, first, starts, digits, run))
    partial = proved_part()
    reached = family.ranges[0][0] if partial is None else partial.parameter
    obstacle = following.obstacle
    if family.B is not None and (obstacle.discs is None or survey.model.seems_singular(obstacle.box)):
        detail = f"B may be singular just after t = {shown_parameter(reached)}"
        raise NotCertified("singular-b", detail, "End the path before that.", partial)
    raise _obstacle(partial, reached, not obstacle.is_saturated)


def _obstacle(partial: PartialTrack | None, reached: Fraction, is_narrow: bool) -> NotCertified:
    where = f"after t = {shown_parameter(reached)}"
    subject = "the eigenvalues"
    if partial is not None and partial.involved:
        subject = (
            f"track{'s' * (len(partial.involved) > 1)} {', '.join(str(i + 1) for i in partial.involved)}"
        )
    if is_narrow:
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
