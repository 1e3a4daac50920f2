"""Stochastic projections of age-structured fish stocks."""
