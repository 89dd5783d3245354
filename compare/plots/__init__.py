"""Figures of stored results. Each function returns a Matplotlib figure; none runs a model or saves.

The stub beside this lists the functions. Each is imported when it is first used, since Matplotlib is slow to import.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
