"""What approximates individuals: moments, diffusion coefficients, lattices and maps."""

from cml_approx.count_lattice import PatchLattice, RefinedLattice
from cml_approx.density_lattice import CML, ConservativeCML, DeterministicCML
from cml_approx.diffusion import diffusion_coefficients, patch_weights, variance_matched_weights
from cml_approx.local_correlation import LocalCorrelation
from cml_approx.moments import mean_map, noise_variance
from cml_approx.well_mixed import MeanField, NormalApproximation

__all__ = [
    "CML",
    "ConservativeCML",
    "DeterministicCML",
    "LocalCorrelation",
    "MeanField",
    "NormalApproximation",
    "PatchLattice",
    "RefinedLattice",
    "diffusion_coefficients",
    "mean_map",
    "noise_variance",
    "patch_weights",
    "variance_matched_weights",
]
