"""Charts and tables. Each takes finished figures and computes nothing."""
