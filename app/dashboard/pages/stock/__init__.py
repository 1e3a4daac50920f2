"""The Stock page: the inputs, a way to bring others, and a way to change them."""

from ..page import Page, Section
from . import edit, inputs, upload

PAGE = Page(
    "Stock",
    "What is this built on? Can I bring mine?",
    {
        "inputs": Section("Inputs", inputs.tab),
        "upload": Section("Bring your own", upload.tab),
        "edit": Section("Edit", edit.tab),
    },
)
