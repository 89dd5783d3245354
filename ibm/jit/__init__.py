"""Compiling with Numba."""

from ibm.jit.compiling import compiled, inlined, uncounted

__all__ = ["compiled", "inlined", "uncounted"]
