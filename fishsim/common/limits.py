"""The largest inputs that fishsim takes. Anything beyond is refused before memory is allocated."""

MAX_AGES = 200
MAX_SEASONS = 12
MAX_FLEETS = 12
MAX_YEARS = 500
MAX_HISTORY_YEARS = 1_000
MAX_RUN_YEARS = 50_000_000
MAX_REPLICATES = 100_000
