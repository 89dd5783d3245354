"""What approximates individuals: moments, diffusion coefficients, lattices and maps."""

from cml_approx.companions.hassell import HassellLattice
from cml_approx.companions.henon import Henon
from cml_approx.companions.local_correlation import LocalCorrelation
from cml_approx.companions.logistic_pair import LogisticPair
from cml_approx.companions.lyapunov import lyapunov_exponent
from cml_approx.companions.master_branches import solution_branches
from cml_approx.companions.master_equation import MasterEquation
from cml_approx.companions.two_state import TwoState
from cml_approx.diffusion import diffusion_coefficients, patch_weights, variance_matched_weights
from cml_approx.lattices.counts import PatchLattice, RefinedLattice
from cml_approx.lattices.densities import CML, ConservativeCML, DeterministicCML
from cml_approx.moments import mean_map, noise_variance
from cml_approx.prediction import predict
from cml_approx.theory.outcome import Prediction
from cml_approx.theory.rarity import RareGrowth, invasion_speed, rare_growth
from cml_approx.well_mixed import MeanField, NormalApproximation

__all__ = [
    "CML",
    "ConservativeCML",
    "DeterministicCML",
    "HassellLattice",
    "Henon",
    "LocalCorrelation",
    "LogisticPair",
    "MasterEquation",
    "MeanField",
    "NormalApproximation",
    "PatchLattice",
    "Prediction",
    "RareGrowth",
    "RefinedLattice",
    "TwoState",
    "diffusion_coefficients",
    "invasion_speed",
    "lyapunov_exponent",
    "mean_map",
    "noise_variance",
    "patch_weights",
    "predict",
    "rare_growth",
    "solution_branches",
    "variance_matched_weights",
]
