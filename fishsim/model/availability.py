"""The settings and choices for which a stock lacks the data."""

from .recruitment.pairs import MIN_PAIRS, year_classes
from .recruitment.settings import Recruitment
from .scenario import SETTINGS, defaults
from .stock.assessed import Stock
from .stock.levels import F_LEVELS, SSB_LEVELS, published


def why_unavailable(stock: Stock, path: str) -> str:
    """What the stock lacks for a setting, or ""."""
    by_age = stock.age_structure
    if path in ("recruitment.covariates", "recruitment.covariate_lag") and not stock.covariates:
        return "The stock's history has no covariates."
    if path.startswith("recruitment."):
        return ""
    if by_age is None:
        return "Needs figures by age."
    if path.startswith("fleets.") and not by_age.fleet_names:
        return "The stock has no fleets."
    if (
        path in ("rule.tac_counts", "rule.landings_by_year", "fleets.landings")
        and not by_age.has_landings
    ):
        return "The stock has no landings and discards."
    if path == "biology.source" and not by_age.periods:
        return "The stock has no biology for past years."
    if path == "uncertainty.start_replicates" and by_age.replicates is None:
        return "The stock has no replicates."
    return ""


def unavailable_choices(stock: Stock, path: str) -> dict[str, str]:
    """The words that a setting cannot take on this stock, each with what it lacks."""
    if path == "recruitment.model":
        lacking = {}
        if len(year_classes(stock, Recruitment())) < MIN_PAIRS:
            lacking["kernel"] = "needs past SSB"
        if not (stock.observed("recruits") or defaults(stock)["recruitment.listed"]):
            lacking["resample"] = "needs past recruits"
        return lacking
    words = getattr(SETTINGS[path], "words", {})
    points = [word for word in words if word in SSB_LEVELS or word in F_LEVELS]
    return {word: "not published" for word in points if published(stock, word) is None}
