import json

from .programs import HERE, PROGRAMS
from .snapshots import snapshot

for name, program in PROGRAMS.items():
    lines = [f"{json.dumps(k)}: {json.dumps(v)}" for k, v in snapshot(program()).items()]
    (HERE / "results" / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
