"""How a species breeds and moves: its rule of competition, and its kernel of dispersal."""
