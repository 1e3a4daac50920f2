"""Speed, measured against baselines in the same run. `python -m benchmarks` prints the table."""
