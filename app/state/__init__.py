"""What one visitor has chosen, and the work that is done for them."""
