"""What happens if we fish like this: one scenario's futures, risks and cautions."""
