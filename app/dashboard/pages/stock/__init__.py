"""The Stock page: the inputs, a way to bring others, and a way to change them."""

from ..page import Page
from . import edit, inputs, upload

PAGE = Page(
    "Stock",
    "What is this built on? Can I bring mine?",
    {
        "inputs": ("Inputs", inputs.tab),
        "upload": ("Bring your own", upload.tab),
        "edit": ("Edit", edit.tab),
    },
)
