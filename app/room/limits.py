"""The limits on rooms. `docs/server.md` states them."""

MAX_ROOMS = 50
MAX_FOLLOWERS = 300  # of one room
MAX_CONNECTIONS = 600  # of one process, which may commonly hold 1,024 files and sockets

MAX_WAITING = 20  # proposals that the chair has not answered
MAX_PROPOSAL_LENGTH = 4_000  # characters of settings
PROPOSAL_GAP_SECONDS = 10  # between two from one follower
MAX_PROPOSALS_A_MINUTE = 30  # in one room

# A tab in the background may be heard from only once a minute.
AWAY_SECONDS = 90
DESERTED_SECONDS = 2 * 3600  # since the chair's page was last heard from
IDLE_SECONDS = 12 * 3600  # since the last change
STALLED_SECONDS = 60  # after which a follower who takes nothing is dropped
