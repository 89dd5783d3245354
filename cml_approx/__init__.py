"""What approximates individuals: moments, diffusion coefficients, lattices and maps."""

from cml_approx.density_lattice import CML, ConservativeCML, DeterministicCML
from cml_approx.diffusion import diffusion_coefficients, patch_weights
from cml_approx.moments import mean_map, noise_variance
from cml_approx.well_mixed import MeanField, NormalApproximation

__all__ = [
    "CML",
    "ConservativeCML",
    "DeterministicCML",
    "MeanField",
    "NormalApproximation",
    "diffusion_coefficients",
    "mean_map",
    "noise_variance",
    "patch_weights",
]
