"""What approximates individuals: moments, diffusion coefficients, lattices and maps. The stub beside this lists them.

Each name is imported when it is first used, so that a lattice need not wait for the theory or the companion models.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
