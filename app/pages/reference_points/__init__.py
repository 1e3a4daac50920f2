"""The Reference points page."""

from ..page import Page, Tab

PAGE = Page("Reference points", "What can the stock sustain?", {"": ("", lambda visit: Tab())})
