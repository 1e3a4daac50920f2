"""Widgets that change the scenario."""
