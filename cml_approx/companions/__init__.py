"""Maps and lattices of the companion studies, and the theory that goes with them."""
