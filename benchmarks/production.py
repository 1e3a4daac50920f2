"""Sissenwine's surplus production model."""

from fishsim import production
from fishsim.analysis.lessons.production import sissenwine_table

from .table import Row, median_seconds, time_row


def measure() -> list[Row]:
    once = median_seconds(lambda: production(years=25, runs=10_000).summary())
    return [
        time_row("Surplus production, 10,000 runs x 25 years, with its summary", once, 0.02),
        time_row(
            "Sissenwine's table, 36 cells of 10,000 runs", median_seconds(sissenwine_table, 3), 1
        ),
    ]
