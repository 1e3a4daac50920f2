"""The threads that work for visitors, and how they share the cores."""
