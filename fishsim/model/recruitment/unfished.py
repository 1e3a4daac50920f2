"""The stock without fishing: its spawners per recruit, and the steepness of its curve."""

import numpy as np

from ...common.errors import InputError
from ..biology.year import ssb_per_fish, survival
from ..stock.assessed import Stock
from .settings import Recruitment


def unfished_ssb_per_recruit(stock: Stock) -> float:
    """With the assessed biology, in the biomass unit."""
    by_age = stock.by_age
    alive = survival(by_age.biology, 0.0)
    numbers = np.r_[1, alive[:-1].cumprod()]
    if by_age.plus_group:
        numbers[-1] /= 1 - alive[-1]
    if stock.recruitment_lag == 0:
        numbers[0] = 0
    return (
        float(numbers @ ssb_per_fish(by_age.biology, 0.0, by_age.spawning_season))
        * stock.units.to_biomass
    )


def set_by_hand(
    stock: Stock, settings: Recruitment, name: str
) -> tuple[float | None, float | None]:
    """A curve's alpha and its parameter `name`, as given or as the steepness gives them."""
    alpha, parameter = settings.used("alpha"), settings.used(name)
    steepness, r0 = settings.used("steepness"), settings.used("r0")
    if steepness is None and r0 is None:
        return alpha, parameter
    if settings.used("shepherd") not in (None, 1):
        raise InputError("goes with α and K, and not with the steepness", "recruitment.shepherd")
    for given, other, value in (("steepness", "alpha", alpha), ("r0", "k", parameter)):
        if settings.used(given) is not None and value is not None:
            raise InputError(
                f"decides {other}, which is given too. Give one.", settings.path(given)
            )
    per_recruit, ricker = unfished_ssb_per_recruit(stock), settings.model == "ricker"
    if steepness is not None:
        if not ricker and steepness >= 1:
            raise InputError("must be below 1 for the Beverton-Holt curve", "recruitment.steepness")
        alpha = (
            (5 * steepness) ** 1.25 if ricker else 4 * steepness / (1 - steepness)
        ) / per_recruit
    if r0 is not None:
        if alpha is None or alpha * per_recruit <= 1:
            raise InputError("is needed beside the unfished recruits", "recruitment.steepness")
        gain = alpha * per_recruit
        parameter = r0 * per_recruit / (np.log(gain) if ricker else gain - 1)
    return alpha, parameter
