"""The stationary law of a Markov chain, by the elimination of Grassmann, Taksar and Heyman (1985).

It never subtracts, so it stays accurate when parts of the chain exchange probability as rarely as
once in 10¹³ steps. An ordinary linear solver then loses all but three digits.
"""

import numpy as np

from ibm.jit import compiled


def stationary_law(matrix: np.ndarray) -> np.ndarray:
    """`matrix` has a column of transition probabilities for each state."""
    shares = _eliminate(matrix.T.copy())
    return shares / shares.sum()


@compiled
def _eliminate(moves: np.ndarray) -> np.ndarray:
    """Remove the states from the top down, rerouting the paths through each; then put them back."""
    lowest = 0
    for state in range(len(moves) - 1, 0, -1):
        onward = moves[state, :state]
        leaving = onward.sum()
        if leaving == 0:  # no lower state is ever reached
            lowest = state
            break
        for source in range(state):
            moves[source, state] /= leaving
            row, through = moves[source], moves[source, state]
            for target in range(state if through else 0):
                row[target] += through * onward[target]
    shares = np.zeros(len(moves))
    shares[lowest] = 1
    for state in range(lowest + 1, len(moves)):
        for source in range(lowest, state):
            shares[state] += shares[source] * moves[source, state]
    return shares
