"""From the neutral record of an assessment to the settings and tables of a stock."""
