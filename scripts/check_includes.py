"""Fails on an include that points up, or sideways, among the project's folders.

Usage: check_includes.py FILE...
"""

import re
import sys
from pathlib import Path

# From the top. A folder may include itself and the rows below its own.
ROOMS = [
    ["tests"],
    ["apps/commands", "apps/examples", "apps/python"],
    ["perf"],
    ["apps/run"],
    ["apps/output"],
    ["apps/models"],
    ["apps/plan"],
    ["apps/deck"],
    ["apps/lasers", "apps/pic"],
    ["apps/support"],
    ["c"],
    ["attached"],
    ["envelope", "am_modes"],
    ["pml"],
    ["core/io"],
    ["core/mpi"],
    ["core"],
]
DEPTH = {room: depth for depth, row in enumerate(ROOMS) for room in row}
INCLUDE = re.compile(r'\s*#\s*include\s*(?:<anechoic/(\w+/[^>]+)>|"(\.\./[^"]+)")')


def room_of(path: str) -> str | None:
    return max((room for room in DEPTH if path.startswith(room + "/")), key=len, default=None)


def faults_of(path: str) -> list[str]:
    room = room_of(path)
    if room is None:
        return [f"{path}: its folder has no place in ROOMS"]
    faults = []
    for number, line in enumerate(Path(path).read_text().splitlines(), 1):
        match = INCLUDE.match(line)
        if not match:
            continue
        other = room_of(match[1] or "")
        if other is None or (other != room and DEPTH[other] <= DEPTH[room]):
            faults.append(f"{path}:{number}: {room} may not include {match[1] or match[2]}")
    return faults


def main() -> int:
    faults = [fault for path in sys.argv[1:] for fault in faults_of(path)]
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
