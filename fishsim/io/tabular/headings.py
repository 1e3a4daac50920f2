"""What people call the quantities of an assessment, and the units that they write beside them."""

import re
from functools import lru_cache
from pathlib import PurePosixPath
from typing import NamedTuple

WORDS = {
    "numbers": "stock numbers",
    "f": "F at age",
    "m": "natural mortality",
    "maturity": "maturity",
    "stock_weight": "stock weights",
    "catch_weight": "catch weights",
    "f_before_spawning": "F before spawning",
    "m_before_spawning": "M before spawning",
    "catch_numbers": "catch numbers",
    "landed_fraction": "the landed share",
    "landings_weight": "landings weights",
    "discards_weight": "discard weights",
    "landings_numbers": "landed numbers",
    "discards_numbers": "discarded numbers",
    "ssb": "SSB",
    "recruits": "recruits",
    "fbar": "Fbar",
    "catch": "catch",
    "landings": "landings",
    "discards": "discards",
}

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
    "year": "year yr years yearclass yc cohort broodyear spawningyear spawnyear birthyear "
    "fishingyear calendaryear",
    "age": "age ages agegroup ageclass ageyears agewr",
    "season": "season step quarter halfyear seas",
    "ssb": "ssb s spawners spawner spawningstock spawningbiomass spawningstockbiomass spawnbio "
    "spawingbiomass stocksize spb sb spawningstocksize spawnerbiomass",
    "recruits": "recruits recruit recruitment rec r recr recs",
    "fbar": "fbar meanf fmean avgf averagef fishingpressure avef favg faverage",
    "catch": "catch catches totalcatch yield removals totalremovals caton wgcatch",
    "landings": "landings laton",
    "discards": "discards",
    "harvest_rate": "harvestrate harvestrates hr exploitationrate exploitationrates",
    "landings_numbers": "latage landingsn lanum landingsnumbers landednumbers",
    "discards_numbers": "datage discardsn disnum discardnumbers discardsnumbers",
    "landed_fraction": "landedfraction landfrac lf fractionlanded proportionlanded",
    "landings_weight": "landingsweight landingsweights landingswt wlandings lwt weland lw",
    "discards_weight": "discardsweight discardweight discardweights "
    "discardswt wdiscards dwt wedis dw",
    "catch_numbers": "catage catchn canum cn caa catchnumbers catchnumber catchinnumbers "
    "catchatage cmatrix",
    "numbers": "numbers number n stockn stocknumbers natage naa abundance population ntable "
    "stocknumber populationnumbers nmatrix nmat numbersmatrix",
    "f": "f fatage faa harvest fishingmortality fsq faytable fmatrix fmat",
    "selection": "sel selection selectivity exploitationpattern",
    "m": "m natmor natmort nm naturalmortality mmatrix maa",
    "maturity": "maturity mat matprop mo propmat proportionmature mature ogive maturityogive",
    "stock_weight": "stockweight stockweights stockwt west sw swt wstock ws weightinstock "
    "weightinthestock weightsinstock weightsinthestock stockmeanweight ssbweight",
    "catch_weight": "catchweight catchweights catchwt weca cw cwt wcatch wc weightincatch "
    "weightinthecatch weightsincatch weightsinthecatch catchmeanweight",
    "weight": "weight weights wt w meanweight waa",
    "f_before_spawning": "fbeforespawning pf propf fprop harvestspwn fspwn",
    "m_before_spawning": "mbeforespawning pm propm mprop mspwn",
}
_QUANTITIES = {name: quantity for quantity, names in _NAMES.items() for name in names.split()}
_AGE_RANGE = re.compile(r"(?:ages?\s*)?(\d{1,3})\s*(?:-|\u2013|to)\s*(\d{1,3})(?!\d)")
_AGE = re.compile(r"(?:at\s*)?age\s*(\d{1,3})(?!\d)")
_FILLER = re.compile(r"\b(observed|estimated?|est|median|value|at age|by age|in|of|per year)\b")

_AGE_HEADING = re.compile(
    r"(?:age|a|x)?[\s_.]*(\d{1,3})(?:[.,]0+)?\s*(\+|\.$|_?plus)?"
    r"(?:[\s,]+(\d)(?:st|nd|rd|th) (?:half|quarter))?"
)
# Words that make a table something other than the estimate itself.
_NOT_THE_ESTIMATE = re.compile(
    r"survey|ind(ex|ices)|res(id(ual)?s?)?|lo(w(er)?)?|hi(gh)?|upper|sd|se|cv|fit|retro|log|prop"
    r"|disc(ards?)?|land(ings?|ed)?|catch|fleet|partial|obs|pred"
)


class Heading(NamedTuple):
    quantity: str | None
    unit: str | None = None
    ages: tuple[int, int] | None = None  # of "Fbar(2-6)", or twice that of "R (age 1)"


class AgeHeading(NamedTuple):
    age: int  # -1 for a plus group that has no number
    plus: bool
    season: int | None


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


@lru_cache(maxsize=4096)
def heading(header: str) -> Heading:
    """What a header such as "Recruits (millions age 1)" or "Mean F1-2" means, if anything."""
    text = re.sub(r"(?<=[a-z]{3})(?=Mean|Median|Est)", " ", header[:200]).lower().replace("_", " ")
    text = re.sub(r"^(years?) ?[/\\] ?ages?$|^(ages?) ?[/\\] ?years?$", r"\1\2", text)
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


def age_heading(text: str) -> AgeHeading | None:
    """The age in a header or a cell such as "3", "8+", "X3" or "Age 1, 2nd half"."""
    text = text.lower().strip()
    if re.fullmatch(r"\+ ?gp|plus.?group", text):
        return AgeHeading(-1, True, None)
    found = _AGE_HEADING.fullmatch(text)
    return found and AgeHeading(int(found[1]), bool(found[2]), int(found[3] or 0) or None)


def quantity_in(text: str) -> Heading:
    """The quantity that a file's name or a title mentions: its longest run of known words."""
    words = re.findall(r"[a-z]+", text[:300].lower())
    for length in (4, 3, 2, 1):
        for start in range(len(words) - length + 1):
            run, others = words[start : start + length], words[:start] + words[start + length :]
            quantity = _QUANTITIES.get("".join(run))
            # In a sentence, a lone letter or two may be anything.
            vague = len("".join(run)) < 3 and len(set(others) - {"at", "age"}) > 1
            if quantity in (None, "year", "age", "season") or vague:
                continue
            if any(map(_NOT_THE_ESTIMATE.fullmatch, others)):
                return Heading(None)
            return Heading(quantity, unit_in(text))
    return Heading(None)


def table_quantity(file: str) -> tuple[Heading, int]:
    """What a file's or a sheet's name says that it holds, and the rank that the name earns."""
    stem = re.sub(r"(?i)\.(csv|tsv|txt|dat|tab|prn|rds)$", "", PurePosixPath(file).name)
    exact = heading(stem)
    return (exact, 0) if exact.quantity else (quantity_in(stem), int("summary" not in stem.lower()))
