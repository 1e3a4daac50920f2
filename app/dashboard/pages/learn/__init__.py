"""The Learn page."""

from ..page import Page
from . import masking, predators, production, stability

PAGE = Page(
    "Learn",
    "Why do averages mislead?",
    {
        "production": ("1. Varying seas", production.tab),
        "masking": ("2. Hidden curves", masking.tab),
        "stability": ("3. Swings", stability.tab),
        "predators": ("4. Predators", predators.tab),
    },
)
