"""Running a grid of options, on threads or on a cluster, with a file to resume from."""
