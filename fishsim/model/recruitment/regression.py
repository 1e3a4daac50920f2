"""Linear regression of ln R, for covariates and cannibalism."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ...common.arrays import Floats
from ...common.errors import InputError

SPARE_YEARS = 3  # beyond one for each coefficient
MAX_VARIANCE_INFLATION = 100


@dataclass(frozen=True, eq=False)
class Regression:
    coefficients: dict[str, float]
    standard_errors: dict[str, float]
    residuals: Floats


def regress(y: Floats, terms: Mapping[str, Floats], setting: str) -> Regression:
    """Ordinary least squares of `y` on `terms`, among which an intercept is a column of ones."""
    if not terms:
        return Regression({}, {}, y)
    if len(y) < len(terms) + SPARE_YEARS:
        raise InputError(
            f"only {len(y)} years have every series, and {len(terms)} coefficients need at least "
            f"{len(terms) + SPARE_YEARS}",
            setting,
        )
    _refuse_collinear({name: x for name, x in terms.items() if name != "intercept"}, setting)
    x = np.column_stack(list(terms.values()))
    # Columns in tonnes and in degrees differ by many powers of ten.
    size = np.abs(x).max(axis=0)
    inverse = np.linalg.pinv(x / size) / size[:, None]
    coefficients = inverse @ y
    residuals = y - x @ coefficients
    errors = np.sqrt((inverse**2).sum(axis=1) * (residuals @ residuals) / (len(y) - len(terms)))
    return Regression(
        dict(zip(terms, coefficients.tolist(), strict=True)),
        dict(zip(terms, errors.tolist(), strict=True)),
        residuals,
    )


def _refuse_collinear(terms: Mapping[str, Floats], setting: str) -> None:
    for name, values in terms.items():
        if np.ptp(values) <= 1e-12 * np.abs(values).max():
            raise InputError(f"'{name}' is the same in every year, so it explains nothing", setting)
    if len(terms) > 1:
        strength, direction = np.linalg.eigh(np.corrcoef(list(terms.values())))
        inflation = (direction**2 / np.maximum(strength, 1e-12)).sum(axis=1)
        tied = [
            f"'{n}'" for n, v in zip(terms, inflation, strict=True) if v > MAX_VARIANCE_INFLATION
        ]
        if tied:
            raise InputError(
                f"{' and '.join(tied)} are collinear: the series move together so closely that "
                "their effects cannot be told apart. Leave one out.",
                setting,
            )
