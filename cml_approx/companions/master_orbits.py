"""Periodic solutions of the master equation, stable or not (Kessler and Shnerb 2010, Eqs. 7–9).

Fix the mean number of young, λ, at each step of a cycle, and the equation is a Markov chain. Its
stationary law is a solution if it gives those λ back. Since dispersal keeps the total, the λ of a
solution are also its mean occupancies.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import optimize
from scipy.sparse.linalg import LinearOperator, eigs

from cml_approx.companions.lyapunov import lyapunov_exponent
from cml_approx.companions.master_equation import poisson_columns, young_by_size
from cml_approx.companions.stationary import stationary_law
from ibm.metapopulation.studies import RickerPatches


class Stability(NamedTuple):
    """What becomes of small disturbances to an orbit."""

    largest: float  # modulus of the multipliers; the orbit is stable below 1
    flip: float  # the most negative multiplier; the period doubles where it passes −1
    flip_direction: np.ndarray  # how that multiplier's mode changes each λ


class Orbits:
    """The equations for one r and N. An orbit is an array: ν, then each λ."""

    def __init__(self, patches: RickerPatches) -> None:
        self.scale = patches.N
        self._young = young_by_size(patches)

    def mismatch(self, orbit: np.ndarray) -> np.ndarray:
        """The λ that the chain gives back at each step, less that of the orbit. It is zero for a solution."""
        cycle = self._cycle(self._matrices(orbit))
        returned = np.array([self._young @ shares for shares in cycle])
        return returned - orbit[1:]

    def steady(self, nu: float) -> np.ndarray:
        """The occupied orbit of period 1."""
        mean = optimize.brentq(lambda mean: self.mismatch(np.array([nu, mean]))[0], 1e-6, self._young.max())
        return np.array([nu, mean])

    def stability(self, orbit: np.ndarray) -> Stability:
        """From the leading multipliers of one trip round the orbit."""
        matrices = self._matrices(orbit)
        cycle = self._cycle(matrices)
        # One more arrival shifts a distribution up by one, which gives its derivative in λ.
        nu = orbit[0]
        after_each_step = [*cycle[1:], cycle[0]]
        responses = [nu * -np.diff(shares, prepend=0) for shares in after_each_step]

        def carry(change: np.ndarray) -> list[np.ndarray]:
            """A small change to the distribution, before each step and after the last. It keeps the total at 1."""
            changes = [change - change.sum() * cycle[0]]
            for matrix, response in zip(matrices, responses, strict=True):
                changes.append(matrix @ changes[-1] + response * (self._young @ changes[-1]))
            return changes

        jacobian = LinearOperator(matrices[0].shape, lambda change: carry(change)[-1], dtype=float)
        values, vectors = eigs(jacobian, k=4, v0=np.cos(np.arange(self._young.size)))
        is_real = np.abs(values.imag) < 1e-9
        flip = np.where(is_real, values.real, np.inf).argmin()
        before_each_step = carry(vectors[:, flip].real)[:-1]
        direction = np.array(before_each_step) @ self._young
        return Stability(np.abs(values).max(), values[flip].real, direction)

    def extinction_threshold(self) -> float:
        """The ν at which one immigrant to an empty patch leaves, in all, one emigrant."""

        def emigrants(nu: float) -> float:
            occupied = poisson_columns((1 - nu) * self._young, self._young.size)[1:, 1:]
            # All the young that a patch of each size will yield before it empties.
            lifetime_young = np.linalg.solve(np.eye(len(occupied)) - occupied.T, self._young[1:])
            return nu * lifetime_young[0]

        log_nu = optimize.brentq(lambda log_nu: emigrants(math.exp(log_nu)) - 1, -30, 0)
        return math.exp(log_nu)

    def quasi_solution(self, nu: float, low: int, high: int, share: float) -> np.ndarray:
        """The near two-cycle in which `share` of the patches are in the cluster that starts at size `low`.

        At large N patches change cluster so rarely that any share lasts a very long time.
        """
        start = np.zeros(self._young.size)
        start[low] = share
        start[high] = 1 - share

        def young_returned(means: np.ndarray) -> np.ndarray:
            first, second = self._matrices(np.array([nu, *means]))
            shares = start
            for _ in range(60):  # long enough to settle within each cluster
                shares = second @ (first @ shares)
            return np.array([self._young @ shares, self._young @ (first @ shares)])

        guess = np.array([self._young @ start, start @ np.arange(start.size)])
        found = optimize.root(lambda means: young_returned(means) - means, guess, tol=1e-6)
        return np.array([nu, *found.x])

    def _matrices(self, orbit: np.ndarray) -> list[np.ndarray]:
        """The chain's transition matrix at each step of the orbit."""
        nu = orbit[0]
        return [poisson_columns((1 - nu) * self._young + nu * mean, self._young.size) for mean in orbit[1:]]

    @staticmethod
    def _cycle(matrices: list[np.ndarray]) -> list[np.ndarray]:
        """The stationary distribution before each step."""
        whole = matrices[0]
        for matrix in matrices[1:]:
            whole = matrix @ whole
        cycle = [stationary_law(whole)]
        for matrix in matrices[:-1]:
            cycle.append(matrix @ cycle[-1])
        return cycle


def well_mixed_exponent(patches: RickerPatches) -> float:
    """The Lyapunov exponent at ν = 1, where n′ = r·e^(−1/N)·n·exp(−n·(1 − e^(−1/N))) is a Ricker map."""
    return lyapunov_exponent(RickerPatches(r=patches.r * math.exp(-1 / patches.N), L=1), generations=200_000)
