"""Where a stock settles under a constant F."""
