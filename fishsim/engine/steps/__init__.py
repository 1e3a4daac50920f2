"""The steps of a year, in the order in which `engine.year` takes them.

Each module holds what its step needs to know of the scenario (its plan), the state that it hands
on, and the step. A step takes the plan, the lanes, the year and the states of earlier steps.
"""
