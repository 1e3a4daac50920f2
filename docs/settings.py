"""Prints settings.md from the settings' declarations. `make docs` runs it."""

from fishsim.common.settings import LARGEST, Setting, Year
from fishsim.model.scenario import SECTIONS

HEAD = """# Settings

Every key of a [scenario file](reference.md). Amounts are in the stock's own units. A stock may
bring its own defaults, and `tac` and `target` start near its status quo. `make docs` writes this
page from the code.
"""


def takes(setting: Setting) -> str:
    if choices := getattr(setting, "choices", None):
        return "Takes " + ", ".join(f"`{word}`" for word in choices) + "."
    parts = [f"`{word}`" for word in getattr(setting, "words", {})]
    low, high = getattr(setting, "bounds", (0, LARGEST))
    if high < 1e9 and not isinstance(setting, Year):
        parts.insert(0, f"{low:,.10g} to {high:,.10g}")
    elif parts:
        parts.insert(0, "a number")
    return f"Takes {', '.join(parts)}." if parts else ""


def row(name: str, setting: Setting) -> str:
    default = setting.empty if setting.optional else f"`{setting.text(setting.default)}`"
    used = "; ".join(
        f"`{other}` {', '.join(str(value).lower() for value in values)}"
        for other, values in setting.when.items()
    )
    about = [f"**{setting.label}.**", setting.doc, takes(setting), used and f"Used with {used}."]
    return f"| `{name}` | {default} | {' '.join(filter(None, about))} |"


if __name__ == "__main__":
    print(HEAD, end="")
    for prefix, section in SECTIONS.items():
        print(f"\n## {f'`[{prefix}]`' if prefix else 'At the top of the file'}\n")
        print("| Key | Default | Meaning |\n| --- | --- | --- |")
        for name, setting in section.settings().items():
            print(row(name, setting))
