"""What is recorded from a running model: its series, and the measures beside that."""
