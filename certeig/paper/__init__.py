"""The algorithms of Armentano, Beltrán, Bürgisser, Cucker and Shub, under their own names, in Arb balls.

The paper is "A stable, polynomial-time algorithm for the eigenpair problem". docs/paper.md maps it to the
code, and proofs/paper.md proves what the code adds to it.
"""

from .algorithms import all_eigenpairs, path_follow, random_initial_triple, random_scheme, single_eigenpair
from .averages import mu_average, mu_max
from .quantities import beta, choose_step, dist, left_eigenvector, mu, mu_eigenvalue, mu_frobenius, newton
from .relative import relative_error
from .trace import Step, Trace

__all__ = [
    "Step",
    "Trace",
    "all_eigenpairs",
    "beta",
    "choose_step",
    "dist",
    "left_eigenvector",
    "mu",
    "mu_average",
    "mu_eigenvalue",
    "mu_frobenius",
    "mu_max",
    "newton",
    "path_follow",
    "random_initial_triple",
    "random_scheme",
    "relative_error",
    "single_eigenpair",
]
