"""Writes docs/reference.md from the comments of the public headers, as Doxygen reads them.

Usage: reference.py [--check]

It fails for a public call without a comment, and with --check also if the page is out of date.
"""

import re
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

SOURCE = Path(__file__).resolve().parents[1]
PAGE = SOURCE / "docs/reference.md"
FOLDERS = ["attached", "c", "core", "pml", "am_modes", "envelope", "core/mpi", "core/io"]
# The filter keeps a comment at the end of a line from running into the next one.
SETTINGS = """
QUIET = YES
EXTRACT_ALL = YES
GENERATE_HTML = NO
GENERATE_LATEX = NO
GENERATE_XML = YES
XML_PROGRAMLISTING = NO
MULTILINE_CPP_IS_BRIEF = YES
AUTOLINK_SUPPORT = NO
MARKDOWN_SUPPORT = NO
WARNINGS = NO
WARN_IF_DOC_ERROR = NO
INPUT_FILTER = "sed -E 's:///<(.*):/**<\\1 */:'"
MACRO_EXPANSION = YES
PREDEFINED = KOKKOS_FORCEINLINE_FUNCTION= KOKKOS_INLINE_FUNCTION=
"""
INTRODUCTION = """# Reference

Every public call in C++ and C, by header. [Porting](porting.md) shows how they fit together.
`Real` is `float` or `double`. A call throws only what its entry or its class names, or for lack of
memory. The Fortran module has the calls of `anechoic.h`.

`scripts/reference.py` makes this page from the headers' comments, so change those and not this.
"""


@dataclass(order=True)
class Entry:
    line: int
    text: str


def headers() -> list[Path]:
    patterns = {folder: "*.h" if folder == "c" else "*.hpp" for folder in FOLDERS}
    return [path for folder in FOLDERS for path in sorted((SOURCE / folder).glob(patterns[folder]))]


def words(element: Element | None) -> str:
    joined = " ".join("".join(element.itertext()).split()) if element is not None else ""
    return re.sub(r" ?([&*]+) ?(?=[\w,)]|$)", r"\1 ", joined).replace("< ", "<").replace(" >", ">")


def comment(element: Element) -> str:
    parts = (element.find(tag) for tag in ("briefdescription", "detaileddescription"))
    paragraphs = [each for part in parts if part is not None for each in part.findall("para")]
    return " ".join(" ".join("".join(each.itertext()).split()) for each in paragraphs)


def place(element: Element) -> tuple[Path, int]:
    location = element.find("location")
    assert location is not None
    return Path(location.attrib["file"]), int(location.attrib["line"])


def needs_no_entry(member: Element) -> bool:
    name = words(member.find("name"))
    arguments = words(member.find("argsstring"))
    special = name.startswith(("~", "operator=")) or "&& other" in arguments
    return member.get("prot") != "public" or special or "override" in arguments


def describe(member: Element) -> str:
    name, kind = words(member.find("name")), member.get("kind")
    if kind == "enum":
        values = [
            f"\n  - `{words(value.find('name'))}` {comment(value)}".rstrip()
            for value in member.findall("enumvalue")
        ]
        return f"- `enum {name}` {comment(member)}".rstrip() + "".join(values)
    value = words(member.find("initializer")) if kind == "variable" else ""
    declaration = f"{words(member.find('type'))} {name}{words(member.find('argsstring'))} {value}"
    if kind == "typedef":
        declaration = f"{name} = {words(member.find('type'))}"
    declaration = " ".join(declaration.removeprefix("constexpr").split())
    return f"- `{declaration}`" + (f"  \n  {comment(member)}" if comment(member) else "")


def members(compound: Element, faults: list[str]) -> Iterator[tuple[Path, Entry]]:
    for member in compound.iter("memberdef"):
        if needs_no_entry(member):
            continue
        path, line = place(member)
        if member.get("kind") == "function" and not comment(member):
            faults.append(f"{path}:{line}: {words(member.find('name'))} has no comment")
        if member.get("kind") != "define":
            yield path, Entry(line, describe(member))


def read_compounds() -> list[Element]:
    with tempfile.TemporaryDirectory() as folder:
        inputs = " ".join(str(path.relative_to(SOURCE)) for path in headers())
        settings = f'{SETTINGS}INPUT = {inputs}\nOUTPUT_DIRECTORY = "{folder}"\n'
        subprocess.run(["doxygen", "-"], input=settings, text=True, cwd=SOURCE, check=True)
        trees = [ElementTree.parse(path) for path in sorted(Path(folder).glob("xml/*.xml"))]
    return [compound for tree in trees for compound in tree.iter("compounddef")]


def introduction_of(header: Path) -> str:
    """The first paragraph of the comment that a header begins with."""
    start = re.match(r"((?://|/\*) .*\n)*", header.read_text(encoding="utf-8"))
    return " ".join(line[3:].strip() for line in start[0].splitlines()) if start else ""


def make_page(faults: list[str]) -> str:
    free: dict[Path, list[Entry]] = defaultdict(list)
    types: dict[Path, list[Entry]] = defaultdict(list)
    for compound in read_compounds():
        name = words(compound.find("compoundname")).removeprefix("anechoic::")
        if "detail" in name or compound.get("prot", "public") != "public":
            continue
        entries = sorted(members(compound, faults))
        if compound.get("kind") in ("class", "struct"):
            path, line = place(compound)
            parts = [f"### {name}", comment(compound), "\n".join(each.text for _, each in entries)]
            types[path].append(Entry(line, "\n\n".join(filter(None, parts))))
            continue
        for path, entry in entries:
            free[path].append(entry)
    sections = [INTRODUCTION.rstrip()]
    for header in headers():
        path = header.relative_to(SOURCE)
        sections += [
            f"## `<anechoic/{path.as_posix().removeprefix('c/')}>`",
            introduction_of(header),
            "\n".join(entry.text for entry in sorted(free[path])),
            *(entry.text for entry in sorted(types[path])),
        ]
    return "\n\n".join(filter(None, sections)) + "\n"


def main() -> int:
    faults: list[str] = []
    page = make_page(faults)
    if sys.argv[1:] != ["--check"]:
        PAGE.write_text(page, encoding="utf-8")
    elif PAGE.read_text(encoding="utf-8") != page:
        faults.append("docs/reference.md is out of date; run scripts/lint --fix")
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
