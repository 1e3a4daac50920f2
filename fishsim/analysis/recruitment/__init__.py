"""How well the recruitment models fit the past, and how much they matter."""
