"""One module for each command of `fishsim`."""
