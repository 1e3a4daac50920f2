"""A room, in which many follow one chair: what is kept of it, and what its followers are shown."""
