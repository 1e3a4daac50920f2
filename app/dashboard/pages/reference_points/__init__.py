"""The Reference points page."""

from ..page import Page
from . import bootstrap, comparisons, points, replacement, stochastic

PAGE = Page(
    "Reference points",
    "What can the stock sustain?",
    {
        "points": ("Lasting catch", points.tab),
        "replacement": ("Replacement", replacement.tab),
        "compare": ("What moves them", comparisons.tab),
        "bootstrap": ("How sure?", bootstrap.tab),
        "stochastic": ("Stochastic Fmsy", stochastic.tab),
    },
)
