"""The Learn page."""

from ..page import Page, Section, needs_ages
from . import chances, masking, predators, production, skagen, stability

PAGE = Page(
    "Learn",
    "Why do averages mislead?",
    {
        "production": Section("1. Varying seas", production.tab),
        "masking": Section("2. Hidden curves", masking.tab),
        "stability": Section("3. Swings", stability.tab),
        "predators": Section("4. Predators", predators.tab, needs_ages),
        "skagen": Section("5. Skagen's tables", skagen.tab, needs_ages),
        "chances": Section("6. Nielsen's chances", chances.tab, needs_ages),
    },
)
