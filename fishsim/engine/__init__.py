"""Random futures, compiled kernels, batches and the cache."""
