"""Fmsy and the other reference points, and how sure they are."""
