"""The Recruitment page."""

from ..page import Page
from . import by_model, covariates, curves, kernel, past

PAGE = Page(
    "Recruitment",
    "What do we assume about young fish, and does the answer depend on it?",
    {
        "past": ("The past", past.tab),
        "kernel": ("Kernel", kernel.tab),
        "curves": ("Curves", curves.tab),
        "models": ("Does it depend on the model?", by_model.tab),
        "covariates": ("Other causes", covariates.tab),
    },
)
