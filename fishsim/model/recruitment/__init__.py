"""How many young fish a spawning stock gives: the settings, the fits and the resulting model."""
