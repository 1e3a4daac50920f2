"""Errors, limits, tables, wording and the machinery of settings. No fisheries science."""
