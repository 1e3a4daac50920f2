"""From the files of an assessment program to a stock."""
