"""A reader for each program."""
