"""The Recruitment page."""

from ..page import Page, Tab

PAGE = Page("Recruitment", "What do we assume about young fish, and does the answer depend on it?", {"": ("", lambda visit: Tab())})
