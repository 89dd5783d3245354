"""One recipe for each published figure: its parameters, its layout and the claims to check."""

from experiments.reproduction import reproduce

__all__ = ["reproduce"]
