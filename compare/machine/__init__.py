"""What this computer has room for."""
