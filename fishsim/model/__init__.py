"""What a stock and a scenario are. Nothing here simulates or reads files."""
