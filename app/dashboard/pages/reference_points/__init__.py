"""The Reference points page."""

from fishsim.model.stock.assessed import Stock

from ..page import Page, Section, needs_ages, needs_pairs
from . import bootstrap, comparisons, fmsy, points, replacement, stochastic

_LASTING, _FMSY = "Lasting catch", "Which Fmsy?"


def _needs_both(stock: Stock) -> str:
    return needs_ages(stock) or needs_pairs(stock)


PAGE = Page(
    "Reference points",
    "What can the stock sustain?",
    {
        "points": Section("Deterministic and published points", points.tab, needs_ages, _LASTING),
        "replacement": Section("Replacement", replacement.tab, _needs_both, _LASTING, folded=True),
        "compare": Section("What moves them", comparisons.tab, needs_ages, _LASTING, folded=True),
        "fmsy": Section("All four together", fmsy.tab, needs_ages, _FMSY),
        "stochastic": Section("Stochastic Fmsy", stochastic.tab, needs_ages, _FMSY),
        "bootstrap": Section(
            "Bootstrap Fmsy: how sure?", bootstrap.tab, _needs_both, _FMSY, folded=True
        ),
    },
)
