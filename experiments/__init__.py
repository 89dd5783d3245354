"""Recipes for the published figures."""
