"""Lattices of patches, which hold densities or whole individuals."""
