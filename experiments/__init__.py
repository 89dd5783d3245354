"""One recipe for each figure, published or our own: its parameters, its layout and the claims to check."""

from experiments.reproduction import reproduce

__all__ = ["reproduce"]
