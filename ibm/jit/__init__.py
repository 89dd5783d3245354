"""Compiling with Numba."""

from ibm.jit.compiling import compiled, inlined, is_kept_on_disk, uncounted

__all__ = ["compiled", "inlined", "is_kept_on_disk", "uncounted"]
