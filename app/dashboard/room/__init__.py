"""A dashboard's part in a room: as its chair, or as a delegate who tries things and proposes."""
