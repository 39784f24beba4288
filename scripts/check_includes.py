"""Fails on an include that points up or sideways among the folders, or into a library's internals.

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
    ["apps/format_1"],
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
PIC_ROOMS = [
    ["apps/pic"],
    ["apps/pic/diagnostics", "apps/pic/files", "apps/pic/ionisation", "apps/pic/loading"],
    ["apps/pic/coupling"],
    ["apps/pic/kernels"],
    ["apps/pic/storage"],
    ["apps/pic/input"],
]
# These use the libraries as any host does, and so none of their `detail` folders.
HOSTS = ("apps/format_1/", "apps/lasers/", "apps/pic/")
INCLUDE = re.compile(r'\s*#\s*include\s*(?:<anechoic/(\w+/[^>]+)>|"(\.\./[^"]+)")')


def room_of(path: str, rooms: list[list[str]]) -> tuple[int, str] | None:
    """The row and the name of the innermost room that holds a file."""
    found = [
        (n, room) for n, row in enumerate(rooms) for room in row if path.startswith(room + "/")
    ]
    return max(found, key=lambda place: len(place[1]), default=None)


def may_include(path: str, header: str) -> bool:
    if path.startswith(HOSTS) and "/detail/" in header and not header.startswith("apps/"):
        return False
    rooms = PIC_ROOMS if room_of(path, PIC_ROOMS) and room_of(header, PIC_ROOMS) else ROOMS
    own, other = room_of(path, rooms), room_of(header, rooms)
    return own is not None and other is not None and (other == own or other[0] > own[0])


def faults_of(path: str) -> list[str]:
    if room_of(path, ROOMS) is None:
        return [f"{path}: its folder has no place in ROOMS"]
    matches = map(INCLUDE.match, Path(path).read_text().splitlines())
    return [
        f"{path}:{number}: {Path(path).parent} may not include {match[1] or match[2]}"
        for number, match in enumerate(matches, 1)
        if match and not may_include(path, match[1] or "")
    ]


def main() -> int:
    faults = [fault for path in sys.argv[1:] for fault in faults_of(path)]
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
