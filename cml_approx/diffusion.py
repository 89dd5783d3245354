"""From the jumps of individuals to the shares that move between patches."""

import functools

import numpy as np
import scipy  # which loads its slow `optimize` only when that is used

from ibm import Species, World
from ibm.biology.kernels import jump_probabilities
from ibm.checks import whole_number
from ibm.ecosystem import Ecosystem
from ibm.space.patchwork import exact_weights


def diffusion_coefficients(world: World | Species) -> np.ndarray:
    """The chances that an individual placed at random in an s×s patch lands in it, and in each neighbour.

    Args:
        world: A world or a species, which gives s and the kernel.

    Returns:
        A 3×3 array that sums to 1. The centre is d_CC, the edges d_WC and the corners d_SWC: for uniform jumps,
        Eqs. 9–11 of Brännström and Sumpter (2005).

    Example:
        >>> diffusion_coefficients(World(s=2)).round(2).tolist()
        [[0.09, 0.12, 0.09], [0.12, 0.16, 0.12], [0.09, 0.12, 0.09]]
    """
    along_axis = patch_weights(world)
    return np.outer(along_axis, along_axis)


def patch_weights(world: World | Species, *, patch: int | None = None) -> np.ndarray:
    """The chance of moving each number of patches along one axis, from a random site of a patch.

    Args:
        world: A world or a species, which gives s and the kernel.
        patch: The side of a patch, from 1 to s. By default it is s.

    Returns:
        The chances of moving −r..r patches, where r is the most that a jump can cross.

    Example:
        >>> patch_weights(World(s=2)).round(2).tolist()
        [0.3, 0.4, 0.3]
    """
    return exact_weights(jump_probabilities(world.kernel, world.s), _side(world, patch))


def variance_matched_weights(world: World | Species, *, patch: int | None = None) -> np.ndarray:
    """`patch_weights`, narrowed until a move between patches has the variance of a jump.

    Remixing a patch spreads individuals too far. With s×s patches the cure is w = Var(jump)/(2s²) to
    each side. Smaller patches leave room to match a second thing, which is done unless jumps are
    uniform: the chance that two siblings land on one site. A kernel with drift keeps its mean.

    Args:
        world: A world or a species, which gives s and the kernel.
        patch: The side of a patch, from 1 to s. By default it is s.

    Returns:
        The chances of moving −r..r patches along one axis, as the model `refined` uses them.

    Example:
        >>> variance_matched_weights(World(s=2)).round(2).tolist()
        [0.25, 0.5, 0.25]
    """
    return matched_weights(jump_probabilities(world.kernel, world.s), _side(world, patch))


def natural_patch(ecosystem: Ecosystem) -> int:
    """The smallest s, if jumps are uniform. Otherwise the largest side that lets both things be matched.

    Where s tiles the ground, only sides that tile it too are tried, so that the patches stay equal.
    """
    shaped = [member.jumps for member in ecosystem.members if not member.is_uniform]
    if not shaped:
        return ecosystem.patch_side
    may_be_unequal = not ecosystem.patchwork().is_even
    for side in range(ecosystem.patch_side, 1, -1):
        fits = may_be_unequal or ecosystem.patchwork(side).is_even
        if fits and all(_can_match(jumps, side) for jumps in shaped):
            return side
    return 1  # a patch of one site moves exactly as an individual does


def _can_match(jumps: np.ndarray, side: int) -> bool:
    """Whether patches of this side can match both the chance that siblings land together and a jump's variance."""
    weights = matched_weights(jumps, side)
    same_coincidence = np.isclose(weights @ weights / side, jumps @ jumps)
    same_variance = np.isclose(weights @ (side * _moves(weights)) ** 2, jumps @ _moves(jumps) ** 2)
    return bool(same_coincidence and same_variance)


def matched_weights(jumps: np.ndarray, side: int) -> np.ndarray:
    """`variance_matched_weights`, given the chance of each jump along one axis."""
    return _matched(tuple(jumps), side).copy()


def _side(world: World | Species, patch: int | None) -> int:
    return world.s if patch is None else whole_number("patch", patch, 1, world.s)


def _moves(weights: np.ndarray) -> np.ndarray:
    """The moves −r..r to which these weights belong."""
    return np.arange(len(weights)) - len(weights) // 2


@functools.lru_cache(maxsize=256)
def _matched(chances: tuple[float, ...], side: int) -> np.ndarray:
    jumps = np.array(chances)
    lengths = _moves(jumps) / side  # of the jumps, in patches
    exact = exact_weights(jumps, side)
    moves = _moves(exact)
    drift = round(exact @ moves, 12)
    narrowest = np.maximum(0, 1 - np.abs(moves - drift))  # the least variance at this mean

    # The mean square of a move: that of a jump, and the range that weights can give.
    wanted = jumps @ lengths**2
    most = exact @ moves**2
    least = narrowest @ moves**2
    if side == 1 or most - least < 1e-12:
        return exact

    # One way to narrow the weights: some stay at home, and the rest move as before.
    share = np.clip((wanted - least) / (most - least), 0, 1)
    peaked = share * exact + (1 - share) * narrowest
    is_uniform = np.ptp(jumps) == 0
    has_room = len(moves) > 3 and 1e-9 < share < 1 - 1e-9
    if is_uniform or not has_room:
        return peaked

    # Another way: all move less far. Every blend of the two ways has the right variance.
    def shortened(scale: float) -> np.ndarray:
        """Scale each jump about the mean, and share it between the two nearest moves."""
        distances = np.abs(moves[:, None] - drift - scale * (lengths - drift))
        return np.maximum(0, 1 - distances) @ jumps

    scale = scipy.optimize.brentq(lambda scale: shortened(scale) @ moves**2 - wanted, 0, 1)
    flat = shortened(scale)
    return _with_coincidence(peaked, flat - peaked, side * (jumps @ jumps))


def _with_coincidence(start: np.ndarray, step: np.ndarray, wanted: float) -> np.ndarray:
    """The weights on a line from `start` whose sum of squares is nearest to `wanted`, none being negative."""
    if np.abs(step).max() < 1e-9:
        return start
    falling = step < -1e-12
    farthest = (start[falling] / -step[falling]).min()  # any further, and a weight would be negative
    flattest = np.clip(-(start @ step) / (step @ step), 0, farthest)  # where the sum of squares is least

    def excess(distance: float) -> float:
        return float(((start + distance * step) ** 2).sum() - wanted)

    if excess(0) <= 0:
        distance = 0
    elif excess(flattest) >= 0:
        distance = flattest
    else:
        distance = scipy.optimize.brentq(excess, 0, flattest)
    return np.maximum(0, start + distance * step)
