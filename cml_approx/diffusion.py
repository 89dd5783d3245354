"""From the jumps of individuals to the shares that move between patches."""

import functools

import numpy as np
from scipy import optimize

from ibm import Species, World
from ibm.arena import Arena
from ibm.biology.kernels import jump_probabilities
from ibm.checks import whole_number


def diffusion_coefficients(world: World | Species) -> np.ndarray:
    """The 3×3 chances that an individual placed at random in an s×s patch lands in each neighbour.

    The centre is d_CC, the edges d_WC and the corners d_SWC: for uniform jumps, Eqs. 9–11 of
    Brännström and Sumpter (2005).
    """
    along_axis = patch_weights(world)
    return np.outer(along_axis, along_axis)


def patch_weights(world: World | Species, *, patch: int | None = None) -> np.ndarray:
    """Chance of moving −r..r patches along one axis, from a random site of a patch of that side (s)."""
    return exact_weights(jump_probabilities(world.kernel, world.s), _side(world, patch))


def variance_matched_weights(world: World | Species, *, patch: int | None = None) -> np.ndarray:
    """`patch_weights`, narrowed until a move between patches has the variance of a jump.

    Remixing a patch spreads individuals too far. With s×s patches the cure is w = Var(jump)/(2s²) to
    each side. Smaller patches leave room to match a second thing, which is done unless jumps are
    uniform: the chance that two siblings land on one site. A kernel with drift keeps its mean.
    """
    return matched_weights(jump_probabilities(world.kernel, world.s), _side(world, patch))


def natural_patch(world: Arena) -> int:
    """The smallest s, if jumps are uniform. Otherwise the largest side that tiles and lets both things be matched."""
    shaped = [member.jumps for member in world.members if not member.is_uniform]
    sides = (side for side in range(world.patch, 0, -1) if not shaped or not any(np.mod(world.shape, side)))
    return next(side for side in sides if all(_can_match(jumps, side) for jumps in shaped))


def _can_match(jumps: np.ndarray, side: int) -> bool:
    weights = matched_weights(jumps, side)
    reached = [weights @ weights / side, weights @ (side * _moves(weights)) ** 2]
    return np.allclose(reached, [jumps @ jumps, jumps @ _moves(jumps) ** 2])


def matched_weights(jumps: np.ndarray, side: int) -> np.ndarray:
    return _matched(tuple(jumps), side).copy()


def _side(world: World | Species, patch: int | None) -> int:
    return world.s if patch is None else whole_number("patch", patch, 1, world.s)


def _moves(weights: np.ndarray) -> np.ndarray:
    return np.arange(len(weights)) - len(weights) // 2


def exact_weights(jumps: np.ndarray, side: int) -> np.ndarray:
    s = len(jumps) // 2
    reach = -(-s // side)
    # Where the individual lands, counted in sites from the first site of its own patch: −s..s+side−1.
    landings = np.convolve(jumps, np.full(side, 1 / side))
    return np.bincount(np.arange(-s, s + side) // side + reach, landings, minlength=2 * reach + 1)


@functools.lru_cache(maxsize=256)
def _matched(chances: tuple[float, ...], side: int) -> np.ndarray:
    jumps = np.array(chances)
    exact, lengths = exact_weights(jumps, side), _moves(jumps) / side
    moves = _moves(exact)
    drift = round(exact @ moves, 12)
    narrowest = np.maximum(0, 1 - np.abs(moves - drift))  # the least variance at this mean
    wanted, most, least = jumps @ lengths**2, exact @ moves**2, narrowest @ moves**2
    if side == 1 or most - least < 1e-12:
        return exact
    share = np.clip((wanted - least) / (most - least), 0, 1)
    peaked = share * exact + (1 - share) * narrowest  # some stay at home, and the rest move as before
    if len(moves) == 3 or np.ptp(jumps) == 0 or not 1e-9 < share < 1 - 1e-9:
        return peaked

    def shortened(scale: float) -> np.ndarray:
        return np.maximum(0, 1 - np.abs(moves[:, None] - drift - scale * (lengths - drift))) @ jumps

    flat = shortened(optimize.brentq(lambda scale: shortened(scale) @ moves**2 - wanted, 0, 1))  # all move less far
    return _with_coincidence(peaked, flat - peaked, side * (jumps @ jumps))


def _with_coincidence(start: np.ndarray, step: np.ndarray, wanted: float) -> np.ndarray:
    """The weights on a line from `start` whose sum of squares is nearest to `wanted`, none being negative."""
    if np.abs(step).max() < 1e-9:
        return start
    falling = step < -1e-12
    flattest = np.clip(-(start @ step) / (step @ step), 0, (start[falling] / -step[falling]).min())

    def excess(distance: float) -> float:
        return float(((start + distance * step) ** 2).sum() - wanted)

    distance = 0 if excess(0) <= 0 else flattest if excess(flattest) >= 0 else optimize.brentq(excess, 0, flattest)
    return np.maximum(0, start + distance * step)
