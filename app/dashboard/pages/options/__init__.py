"""The Options page."""

from ..page import Page
from . import chances, compare, kobe, limit, skagen, two_settings

PAGE = Page(
    "Options",
    "How much can we take, and which choice is best?",
    {
        "limit": ("Safe limit", limit.tab),
        "compare": ("Compare", compare.tab),
        "two-settings": ("Two settings", two_settings.tab),
        "kobe": ("Kobe", kobe.tab),
        "skagen": ("Skagen's tables", skagen.tab),
        "chances": ("Chances", chances.tab),
    },
)
