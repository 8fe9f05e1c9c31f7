"""Choosing wells and genes, and arranging their values into replicates."""
