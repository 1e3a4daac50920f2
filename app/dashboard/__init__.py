"""The page: what the meeting has chosen, its connection to a browser, controls and pages."""
