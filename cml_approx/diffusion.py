"""From the jumps of individuals to the shares that move between patches."""

import numpy as np

from ibm import World
from ibm.checks import whole_number


def diffusion_coefficients(world: World) -> np.ndarray:
    """The 3×3 chances that an individual placed at random in an s×s patch lands in each neighbour.

    The centre is d_CC, the edges d_WC and the corners d_SWC: for uniform jumps, Eqs. 9–11 of
    Brännström and Sumpter (2005).
    """
    along_axis = patch_weights(world)
    return np.outer(along_axis, along_axis)


def patch_weights(world: World, *, patch: int | None = None) -> np.ndarray:
    """Chance of moving −r..r patches along one axis, from a random site of a patch of that side (s)."""
    side = world.s if patch is None else whole_number("patch", patch, 1, world.s)
    reach = -(-world.s // side)
    # Where the individual lands, counted in sites from the first site of its own patch: −s..s+side−1.
    landings = np.convolve(world.jump_probabilities, np.full(side, 1 / side))
    patches_moved = np.arange(-world.s, world.s + side) // side
    return np.bincount(patches_moved + reach, landings, minlength=2 * reach + 1)


def variance_matched_weights(world: World, *, patch: int | None = None) -> np.ndarray:
    """`patch_weights`, narrowed until a move between patches has the variance of a jump.

    Remixing a patch spreads individuals too far. For a symmetric kernel the cure is to scale down
    the weights off centre; with s×s patches that gives w = Var(jump)/(2s²) to each side. A kernel
    with drift is narrowed towards its mean, which is kept, as far as whole patches allow.
    """
    exact, side = patch_weights(world, patch=patch), patch or world.s
    moves, jumps = np.arange(len(exact)) - len(exact) // 2, np.arange(-world.s, world.s + 1) / side
    narrowest = np.maximum(0, 1 - np.abs(moves - round(exact @ moves, 12)))  # the least variance at this mean
    wanted, most, least = world.jump_probabilities @ jumps**2, exact @ moves**2, narrowest @ moves**2
    if side == 1 or most - least < 1e-12:
        return exact
    share = np.clip((wanted - least) / (most - least), 0, 1)
    return share * exact + (1 - share) * narrowest
