"""The projection written the slow, obvious way: one run at a time, in plain Python.

It shares only the random numbers and the fitted parameters with the engine, which is held to it.
"""
