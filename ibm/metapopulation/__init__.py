"""Patches with a local map, joined by dispersal: the parts that the companion studies share."""
