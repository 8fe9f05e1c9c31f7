"""Simulated data, and the studies run on it."""
