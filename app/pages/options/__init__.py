"""The Options page."""

from ..page import Page, Tab

PAGE = Page("Options", "How much can we take, and which choice is best?", {"": ("", lambda visit: Tab())})
