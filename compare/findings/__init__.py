"""What stored results say: verdicts, and the cost of each assumption."""
