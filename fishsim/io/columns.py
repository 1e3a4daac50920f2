"""What people call the quantities of an assessment, and the units that they write beside them."""

import re
from typing import NamedTuple

_UNITS = {
    "billions": r"billions?|10\^?9|1e\+?0?9",
    "millions": r"millions?|mill|10\^?6|1e\+?0?6",
    "kt": r"kt|kilotonnes?|(?:thousands?(?: of)?|1[ ,]?000|'?000s?|10\^?3) ?"
    r"(?:t|mt|tonnes?|tons?|metric tons)",
    "thousands": r"thousands?|1[ ,]?000s?|'?000s?|10\^?3|1e\+?0?3|ne3",
    "individuals": r"individuals",
    "t": r"t|mt|tonnes?|tons?",
    "kg": r"kg|kilos?|kilogram(?:me)?s?",
    "g": r"g|gram(?:me)?s?",
    "index": r"index|indices",
}
_UNIT_PATTERNS = {unit: re.compile(rf"(?<![\w^])(?:{p})(?![\w^])") for unit, p in _UNITS.items()}

# Names with their units, ages, spaces and punctuation taken out.
_NAMES = {
    "year": "year yr years yearclass cohort broodyear",
    "age": "age ages agegroup ageclass",
    "season": "season step quarter halfyear seas",
    "ssb": "ssb s spawners spawner spawningstock spawningbiomass spawningstockbiomass spawnbio "
    "spawingbiomass stocksize spb sb",
    "recruits": "recruits recruit recruitment rec r recr",
    "fbar": "fbar meanf fmean avgf averagef fishingpressure",
    "catch": "catch catches totalcatch yield removals totalremovals caton",
    "landings": "landings laton",
    "numbers": "numbers number n stockn stocknumbers natage naa abundance population",
    "f": "f fatage faa harvest fishingmortality sel fsq exploitationpattern",
    "m": "m natmor natmort nm naturalmortality",
    "maturity": "maturity mat matprop mo propmat proportionmature mature ogive maturityogive",
    "stock_weight": "stockweight stockweights stockwt west sw swt wstock ws weightinstock "
    "weightinthestock stockmeanweight ssbweight",
    "catch_weight": "catchweight catchweights catchwt weca cw cwt wcatch wc weightincatch "
    "weightinthecatch catchmeanweight",
    "weight": "weight weights wt w meanweight waa",
    "f_before_spawning": "fbeforespawning pf propf fprop harvestspwn fspwn",
    "m_before_spawning": "mbeforespawning pm propm mprop mspwn",
}
_QUANTITIES = {name: quantity for quantity, names in _NAMES.items() for name in names.split()}
_AGE_RANGE = re.compile(r"(?:ages?\s*)?(\d{1,3})\s*(?:-|\u2013|to)\s*(\d{1,3})(?!\d)")
_AGE = re.compile(r"(?:at\s*)?age\s*(\d{1,3})(?!\d)")
_FILLER = re.compile(r"\b(observed|estimated?|est|median|value|at age|by age|in|of|per year)\b")


class Heading(NamedTuple):
    quantity: str | None
    unit: str | None = None
    ages: tuple[int, int] | None = None  # of "Fbar(2-6)", or twice that of "R (age 1)"


def normalise(header: str) -> str:
    return re.sub(r"\W+", "_", header.lower()).strip("_")


def unit_in(text: str) -> str | None:
    words = text.lower().replace("_", " ")
    return next((unit for unit, p in _UNIT_PATTERNS.items() if p.search(words)), None)


def is_unit(text: str) -> bool:
    return any(p.fullmatch(text.lower().strip("()[] ")) for p in _UNIT_PATTERNS.values())


def age_range_in(text: str) -> tuple[int, int] | None:
    found = _AGE_RANGE.search(text.lower())
    return (int(found[1]), int(found[2])) if found else None


def heading(header: str) -> Heading:
    """What a header such as "Recruits (millions age 1)" or "Mean F1-2" means, if anything."""
    text = header.lower().replace("_", " ")[:200]
    unit, ages = unit_in(text), age_range_in(text)
    if ages is None and (age := _AGE.search(text)):
        ages = int(age[1]), int(age[1])
    bare = _AGE.sub(" ", _AGE_RANGE.sub(" ", text))
    if unit:
        bare = _UNIT_PATTERNS[unit].sub(" ", bare)
    bare = re.sub(r"\((ssb|r|f|m|n)\)|(?<=.)\bmean\s*$", " ", bare)
    for name in (bare, _FILLER.sub(" ", bare)):
        if quantity := _QUANTITIES.get(re.sub(r"[^\w%/]", "", name)):
            return Heading(quantity, unit, ages)
    return Heading(None, unit, ages)
