"""The six pages. Each asks the analysis for tables and hands them to charts."""
