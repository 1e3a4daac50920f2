"""What `PANEL_BASIC_AUTH` holds: one password for all, or the path of a file of them.

Panel takes whatever is not a file for the password, so a mistyped path would let in anybody who
guesses it. The file is therefore read here, once, and Panel is never given its path.
"""

import json
import os
import re
from pathlib import Path

from fishsim.common.errors import InputError

VARIABLE = "PANEL_BASIC_AUTH"
_FORM = 'It must hold names and passwords, as in {"chair": "two herrings"}.'
# A slash alone is not enough, since random passwords in base 64 have them.
_PATH = re.compile(
    r"""(?ix) ^ ( [/\\] | \.\.?[/\\] | ~[\w.-]*[/\\] | [a-z]:[/\\] | file: | [$%]\{?\w+[}%]?[/\\] )
        | \. (json[c5]? | jsn | js | txt | csv | ya?ml | toml | ini | conf | cfg | env | htpasswd) $
        | ^ (?-i: ( (\.?[A-Z]?[a-z_-]+ | [A-Z_]+) \d* [/\\] )+ ) ( \.?[a-z][a-z_.-]*\d* )? $"""
)


def passwords(given: str) -> str | dict[str, str]:
    """The one password, or each name's."""
    # Docker's files of variables keep the quotes, and those from Windows a carriage return.
    name = given.strip().strip("\"'")
    path = os.path.expanduser(name)  # noqa: PTH111 - `Path` raises on an unknown user
    if os.path.isfile(path):  # noqa: PTH113 - and on a long password
        return _read(Path(path))
    if os.path.isdir(path):  # noqa: PTH112
        raise InputError("names a folder, and not a file of passwords.", VARIABLE)
    if _PATH.search(name) or os.path.lexists(path):
        # It is not quoted, since it may be a password after all.
        raise InputError(
            f"looks like a path, but no such file can be reached from {Path.cwd()}. "
            "Correct the path, or choose a password that does not look like one.",
            VARIABLE,
        )
    return given


def _read(path: Path) -> dict[str, str]:
    def fault(cause: str) -> InputError:
        return InputError(f"the file {path} {cause}", VARIABLE)

    try:
        users = json.loads(path.read_bytes())  # which knows UTF-8 and UTF-16, with a mark or none
    except OSError as error:
        raise fault(f"cannot be read ({error.strerror}).") from None
    except UnicodeError:
        raise fault("is not in UTF-8. Save it again with that encoding.") from None
    except json.JSONDecodeError as error:
        raise fault(f"is not JSON at line {error.lineno}, column {error.colno}. {_FORM}") from None
    if not isinstance(users, dict) or not users:
        raise fault(f"names nobody. {_FORM}")
    for user, password in users.items():
        if not (user.strip() and isinstance(password, str) and password.strip()):
            raise fault(f"needs a name and a password in quotes at '{user:.40}'. {_FORM}")
    # The login form's fields are stripped likewise.
    return {user.strip(): password.strip() for user, password in users.items()}
