"""The example stocks, a folder each."""
