"""The front door: the command line and the classroom lab."""

__version__ = "1.0.0"
