"""What a population does while it is too rare to compete: how fast it grows on a map, and how fast it spreads."""

import functools
import math
from typing import NamedTuple

import numpy as np
from scipy import optimize, sparse, special
from scipy.sparse import linalg

from ibm import World

DENSE_SITES = 64


class RareGrowth(NamedTuple):
    growth: float  # the factor a generation; a population without noise persists if it is over 1
    retention: float  # λ: the share of that which survives poor sites and the edges
    least_b: float  # at which the growth is 1; infinite if a lone parent has no young


def rare_growth(world: World) -> RareGrowth:
    """The growth b·g(1)·λ, where λ is the leading eigenvalue of "breed with the site's chance, then jump"."""
    if not isinstance(world, World):
        raise ValueError(f"the growth when rare is found for one species in a World, not a {type(world).__name__}")
    retention = _leading_eigenvalue(world.with_values({"b": 0}))  # the same for every b, so a sweep finds it once
    per_b = world.rule_table[1] * retention
    return RareGrowth(world.b * per_b, retention, 1 / per_b if per_b else math.inf)


def invasion_speed(world: World) -> float:
    """Sites a generation to the right with no noise: the least ln(R·M(θ))/θ (Kot, Lewis and van den Driessche 1996).

    R is the brood of a lone parent, and M the moment generating function of a jump. It is NaN where the
    formula does not hold: if R is at most 1, or if a crowd does better per head than a lone parent.
    """
    broods, jumps, steps = world.broods, world.jump_probabilities, np.arange(-world.s, world.s + 1)
    # A fitted rule is linear near zero only to within its misfit.
    if broods[1] <= 1 or (broods > 1.01 * broods[1] * np.arange(broods.size)).any():
        return math.nan

    def speed(log_steepness: float) -> float:
        steepness = math.exp(log_steepness)
        return special.logsumexp(steepness * steps, b=broods[1] * jumps) / steepness

    return float(min(optimize.minimize_scalar(speed, bounds=(-16, 6)).fun, steps[jumps > 0].max()))


@functools.lru_cache(maxsize=4)
def _leading_eigenvalue(world: World) -> float:
    root = np.sqrt(np.ones(world.shape) if world.habitat is None else world.habitat)  # keeps the operator symmetric
    if not root.any():
        return 0.0
    down, across = (_jump_matrix(world, size) for size in world.shape)

    def step(field: np.ndarray) -> np.ndarray:
        return (root * (down @ (root * field.reshape(world.shape)) @ across.T)).ravel()

    operator = linalg.LinearOperator((world.sites,) * 2, step, dtype=float)
    if world.sites <= DENSE_SITES:
        return float(np.abs(np.linalg.eigvals(operator @ np.eye(world.sites))).max())
    if np.allclose(step(root), root.ravel(), atol=0):  # nobody is lost
        return 1.0
    symmetric = np.array_equal(world.jump_probabilities, world.jump_probabilities[::-1])
    solve, which = (linalg.eigsh, "LA") if symmetric else (linalg.eigs, "LR")
    try:
        return float(solve(operator, 1, which=which, v0=root.ravel(), tol=1e-8, maxiter=300)[0][0].real)
    except linalg.ArpackError:
        raise ValueError(
            "the growth on this map could not be found; try a smaller map, or a kernel with no drift"
        ) from None


def _jump_matrix(world: World, size: int) -> sparse.csr_array:
    """The chance of going from each column of the matrix to each row, along one axis."""
    origins = np.arange(size).repeat(2 * world.s + 1)
    targets = world.landing(origins + np.tile(np.arange(-world.s, world.s + 1), size), size)
    chances, inside = np.tile(world.jump_probabilities, size), (targets >= 0) & (targets < size)
    return sparse.csr_array((chances[inside], (targets[inside], origins[inside])), shape=(size, size))
