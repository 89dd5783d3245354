"""Run any models side by side: sweeps, statistics, result files and plots. The stub beside this lists the names."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
