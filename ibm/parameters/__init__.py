"""How a parameter is declared, and all that follows from that. The help reads this, so it imports nothing slow."""
