"""The Options page."""

from ..page import Page, Section, needs_ages
from . import kobe, limit, proposals, two_settings

_TRADE_OFFS = "Trade-offs and Kobe"
PAGE = Page(
    "Options",
    "Which proposal holds, and how much can we take?",
    {
        "compare": Section("Proposals", proposals.tab, needs_ages),
        "limit": Section("Limit and catch options", limit.tab, needs_ages),
        "two-settings": Section("Two settings at once", two_settings.tab, needs_ages, _TRADE_OFFS),
        "kobe": Section("Kobe plot and matrix", kobe.tab, kobe.lacks, _TRADE_OFFS),
    },
)
