"""Weights, maturity, mortality and selection, and what a year does to a fish."""
