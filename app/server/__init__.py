"""The lab's server: its routes, its login, and how visitors come and go."""
