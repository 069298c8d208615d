"""Euclidean, Frobenius and operator norms of ball matrices. A vector is a matrix of one column."""

from flint import acb, acb_mat, arb, ctx


def column(entries: list[acb]) -> acb_mat:
    return acb_mat(len(entries), 1, entries)


def adjoint(M: acb_mat) -> acb_mat:
    return M.conjugate().transpose()


def inner(x: acb_mat, y: acb_mat) -> acb:
    """⟨x, y⟩ = tr(y*x)."""
    return (adjoint(y) * x).trace()


def norm(x: acb_mat) -> arb:
    """The Euclidean norm of a vector, or the Frobenius norm of a matrix."""
    return inner(x, x).real.nonnegative_part().sqrt()


def unit(x: acb_mat) -> acb_mat:
    return x * (1 / norm(x))


def angle(x: acb_mat, y: acb_mat) -> arb:
    """The angle between two complex lines. Unlike an arc cosine, this stays accurate when it is small."""
    x, y = unit(x), unit(y)
    along = inner(y, x)
    return arb.atan2(norm(y - x * along), abs(along))


def operator_norm(K: acb_mat, slack: float | arb) -> arb:
    """A ball that holds ‖K‖, with ends within the factor `slack` if the precision allows (Lemma P2)."""
    power = adjoint(K) * K
    trace = power.trace().real
    bounds = arb(0).union(trace.nonnegative_part().sqrt())
    exponent = arb(1) / 2
    for _ in range(ctx.prec):
        power *= power
        previous, trace = trace, power.trace().real
        if not (previous > 0 and trace > 0):
            break
        low, high = ((trace / previous) ** exponent).lower(), (trace ** (exponent / 2)).upper()
        bounds = bounds.intersection(low.union(high))
        if high < slack * low:
            break
        exponent /= 2
    return bounds
