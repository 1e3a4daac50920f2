"""The Stock page."""

from ..page import Page, Tab

PAGE = Page("Stock", "What is this built on? Can I bring mine?", {"": ("", lambda visit: Tab())})
