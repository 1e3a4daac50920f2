"""The front ends: the dashboard, the command line, and `plot` for a notebook."""

from typing import TYPE_CHECKING

__all__ = ["plot"]

if TYPE_CHECKING:
    from .charts.notebook import plot
else:

    def __getattr__(name: str) -> object:
        # Imported on first use, so that `fishsim --help` does not wait for HoloViews.
        if name != "plot":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from .charts.notebook import plot

        return plot

    def __dir__() -> list[str]:
        return __all__
