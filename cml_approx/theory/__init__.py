"""Predictions that draw no random numbers."""
