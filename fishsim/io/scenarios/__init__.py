"""Scenarios as files and links."""
