"""Reading and writing stocks and scenarios."""
