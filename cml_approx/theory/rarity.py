"""What a population does while it is too rare to compete: how fast it grows on a map, and how fast it spreads."""

import functools
import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy import optimize, sparse, special
from scipy.sparse import linalg

from cml_approx.theory.broods import Broods
from ibm import World

DENSE_SITES = 64
LEAST_OVERLAP = 1e-4  # of the left and right eigenvectors; the solver's error is divided by it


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
    densities = np.geomspace(1e-3, broods.size, 200)
    per_head = Broods.of(world).at(densities)[:, 0] / densities
    if broods[1] <= 1 or per_head.max() > 1.01 * broods[1]:  # a fitted rule is linear only to within its misfit
        return math.nan

    def speed(log_steepness: float) -> float:
        steepness = math.exp(log_steepness)
        return special.logsumexp(steepness * steps, b=broods[1] * jumps) / steepness

    return float(min(optimize.minimize_scalar(speed, bounds=(-16, 6)).fun, steps[jumps > 0].max()))


@functools.lru_cache(maxsize=4)
def _leading_eigenvalue(world: World) -> float:
    root = np.sqrt(np.ones(world.shape) if world.habitat is None else world.habitat)  # keeps the operator symmetric
    jumps, s = world.jump_probabilities, world.s
    if not root.any():
        return 0.0
    if world.edges == "absorbing" and not (jumps[:s].any() and jumps[s + 1 :].any()):
        return float(jumps[s] ** 2 * root.max() ** 2)  # no line of descent returns, except by standing still
    if root.min() == 1 and world.edges != "absorbing":  # nobody is lost
        return 1.0
    down, across = (_jump_matrix(world, size) for size in world.shape)
    if root.min() == 1:  # the two axes are independent
        return _leading_of_axis(down) * _leading_of_axis(across)

    def step(field: np.ndarray, down: sparse.sparray = down, across: sparse.sparray = across) -> np.ndarray:
        return (root * (down @ (root * field.reshape(world.shape)) @ across.T)).ravel()

    operator = linalg.LinearOperator((world.sites,) * 2, step, lambda x: step(x, down.T, across.T), dtype=float)
    if world.sites <= DENSE_SITES:
        return float(np.abs(np.linalg.eigvals(operator @ np.eye(world.sites))).max())
    settings = {"k": 1, "v0": root.ravel(), "tol": 1e-8, "maxiter": 300}
    with suppress(linalg.ArpackError):
        if np.array_equal(jumps, jumps[::-1]):
            return float(linalg.eigsh(operator, which="LA", **settings)[0][0])
        (value, right), (_, left) = (linalg.eigs(each, which="LR", **settings) for each in (operator, operator.T))
        if abs(np.vdot(left, right)) > LEAST_OVERLAP:
            return float(value[0].real)
    raise ValueError("the growth on this map could not be found; try a smaller map, or a kernel with no drift")


def _leading_of_axis(matrix: sparse.csr_array) -> float:
    if matrix.shape[0] <= DENSE_SITES:
        return float(np.abs(np.linalg.eigvals(matrix.toarray())).max())
    above = matrix.sum(axis=0).max() * (1 + 1e-9)
    return float(linalg.eigs(matrix.tocsc(), 1, sigma=above, v0=np.ones(matrix.shape[0]))[0][0].real)


def _jump_matrix(world: World, size: int) -> sparse.csr_array:
    """Like the chance of going from each column of the matrix to each row, along one axis, but without its drift.

    Weighting a jump of d sites by exp(θd) changes no eigenvalue unless the axis wraps round. With drift
    left in, rounding errors would swamp them.
    """
    jumps, steps = world.jump_probabilities, np.arange(-world.s, world.s + 1)
    origins = np.arange(size).repeat(steps.size)
    targets = world.landing(origins + np.tile(steps, size), size)
    tilt = 0.0
    if world.edges != "torus" and not np.array_equal(jumps, jumps[::-1]):
        bounds = (-50 / world.s, 50 / world.s)
        tilt = optimize.minimize_scalar(lambda tilt: special.logsumexp(tilt * steps, b=jumps), bounds=bounds).x
    chances, inside = np.tile(jumps, size) * np.exp(tilt * (targets - origins)), (targets >= 0) & (targets < size)
    return sparse.csr_array((chances[inside], (targets[inside], origins[inside])), shape=(size, size))
