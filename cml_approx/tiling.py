"""Patches must tile the world."""

from ibm import World


def nearest_tiled_n(n: int, s: int, side: int) -> int:
    """The multiple of `side` nearest to n that keeps 2s+1 <= n; a tie goes to the larger."""
    return side * max((2 * n + side) // (2 * side), -(-(2 * s + 1) // side))


def patches_across(world: World, side: int) -> int:
    if world.n % side:
        raise ValueError(
            f"patches of side {side} do not tile n = {world.n} (s = {world.s}): a lattice needs the side to "
            f"divide n; use n = {nearest_tiled_n(world.n, world.s, side)}"
        )
    return world.n // side
