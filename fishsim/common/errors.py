"""The one error that users' input can raise."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class InputError(ValueError):
    """Input that cannot be used. Every public function raises this for a bad value or file.

    It is a ``ValueError``, and its message joins the three parts.

    Parameters
    ----------
    cause : str
        What is wrong.
    place : str, optional
        The setting, argument, line or column at fault.
    file : str, optional
        The file at fault.

    Examples
    --------
    >>> import fishsim
    >>> herring = fishsim.load_stock("north-sea-herring")
    >>> try:
    ...     fishsim.Scenario(herring, years=0)
    ... except fishsim.InputError as error:
    ...     print(error.place, "|", error.cause)
    years | must be at least 1, not 0
    """

    def __init__(self, cause: str, place: str = "", file: str = "") -> None:
        super().__init__(cause, place, file)
        self.cause, self.place, self.file = cause, place, file

    def __str__(self) -> str:
        return ": ".join(part for part in (self.file, self.place, self.cause) if part)


@contextmanager
def in_file(file: object) -> Iterator[None]:
    """Name `file` in any InputError that does not name one yet."""
    try:
        yield
    except InputError as error:
        raise InputError(error.cause, error.place, error.file or str(file)) from None


def check_projected(year: float, years: range, place: str) -> None:
    if year not in years:
        raise InputError(f"{year:g} is outside the projected years, {years[0]}-{years[-1]}", place)


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or lists them all."""
    names = list(known)
    nearest = get_close_matches(word.lower(), names, n=1)
    return f"Did you mean '{nearest[0]}'?" if nearest else f"Choose from: {', '.join(names)}."
