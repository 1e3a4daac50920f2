"""What format 1 could hold. A file says format 2 only if it needs more, for older installations."""

from collections.abc import Mapping
from typing import Any

from ...model.stock.assessed import EggUnits, Stock

NEWEST = 2

_POINTS = "blim bpa btrigger bmsy bloss fmsy fpa flim"
_SECTIONS = {
    "recruitment": "model sigma kernel centre taper first_year last_year exclude median alpha k "
    "beta gamma fit_scale noise log_sd rho last_residual bias_correction clip parameters "
    "replicates table covariates covariate_lag productivity productivity_from",
    "rule": "type multiplier tac target q ftarget btrigger close_below share from_age averaging "
    "escapement fcap scale f_by_year catch_by_year max_multiplier ssb_seen max_decrease "
    "max_increase suspend_below previous_tac min_catch max_catch interim_f interim_catch",
    "risk": "limit accepted measure first_year last_year",
    "uncertainty": "assessment_sd assessment_rho assessment_bias assessment_affects advice_sd "
    "advice_rho advice_bias implementation_sd overshoot start_cv start_correlation "
    "start_replicates",
    "biology": "source period weights maturity mortality selection sigma knife_edge_age",
    "predation": "alpha today level by_year",
}
_PATHS = {"years", "runs", "seed"} | {
    f"{section}.{name}" for section, names in _SECTIONS.items() for name in names.split()
}
_CHOICES = {  # of the settings that have gained some since
    "rule.type": "fixed_f fixed_tac target_ssb ices biomass_share escapement schedule",
    "rule.ssb_seen": "spawning january",
}


def in_format_1(settings: Mapping[str, Any], within: str = "") -> bool:
    """Whether format 1 knows all these settings, given by path or as tables, and their values."""
    for key, value in settings.items():
        path = within + key
        if path in _SECTIONS and isinstance(value, Mapping):
            known = in_format_1(value, f"{path}.")
        elif path in _CHOICES:
            known = str(value).strip().lower() in _CHOICES[path].split()
        else:
            known = path in _PATHS and value not in ("fmsy_lower", "fmsy_upper")
        if not known:
            return False
    return True


def format_of(stock: Stock) -> int:
    """The oldest format that holds the stock."""
    by_age = stock.age_structure
    new_parts = by_age is not None and (
        by_age.has_landings
        or by_age.fleet_names
        or by_age.forecast
        or by_age.fbar_weighting != "none"
    )
    new_points = stock.reference.keys() - _POINTS.split()
    new_keys = isinstance(stock.units, EggUnits) or stock.cautions
    return 2 if new_parts or new_points or new_keys or not in_format_1(stock.defaults) else 1
