"""The parts of a world: rules of competition, and kernels of dispersal."""
