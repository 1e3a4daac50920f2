"""The Outlook page."""

from ..page import Page, Section, needs_ages
from .first_screen import tab

PAGE = Page(
    "Outlook", "What happens if we fish like this?", {"": Section("Outlook", tab, needs_ages)}
)
