"""One browser's connection to the server, and what passes over it."""
