"""The report for the minutes."""
