"""The compiled simulation of individuals."""

from ibm.engine.individuals import Engine

__all__ = ["Engine"]
