"""A stock as its assessment left it, and its published reference points."""
