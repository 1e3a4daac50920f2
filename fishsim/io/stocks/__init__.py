"""Stocks in our own format: read, checked, edited, described and saved."""
