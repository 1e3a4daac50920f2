"""Arithmetic on many runs at once. No fisheries science."""
