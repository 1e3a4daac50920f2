"""Answers drawn from projections: risk, indicators, reference points, solving, sweeps."""
