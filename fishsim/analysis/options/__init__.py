"""What could be decided instead: catch options, comparisons and the limit."""
