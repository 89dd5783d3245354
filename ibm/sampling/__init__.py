"""Random numbers that compile into the inner loops of the engines."""
