"""The Recruitment page."""

from ..page import Page, Section, needs_ages, needs_pairs
from . import by_model, covariates, curves, kernel, past

_PAST, _MODELS = "The past", "Kernel and curves"
PAGE = Page(
    "Recruitment",
    "What do we assume about young fish?",
    {
        "past": Section("Past year classes", past.tab, within=_PAST),
        "covariates": Section("Other causes", covariates.tab, needs_pairs, _PAST, folded=True),
        "kernel": Section("Kernel", kernel.tab, needs_pairs, _MODELS),
        "curves": Section("Curves", curves.tab, needs_pairs, _MODELS),
        "models": Section("Does it depend on the model?", by_model.tab, needs_ages),
    },
)
