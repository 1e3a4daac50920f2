"""Harvest rules, limits on the TAC, the managers' errors and how risk is judged."""
