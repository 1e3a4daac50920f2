"""The Learn page."""

from ..page import Page, Tab

PAGE = Page("Learn", "Why do averages mislead?", {"": ("", lambda visit: Tab())})
