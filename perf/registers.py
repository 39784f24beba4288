#!/usr/bin/env python3
"""Registers, spills, local memory and instructions of every GPU kernel in a build.

Usage: registers.py build-cuda/bin/anechoic build-hip/bin/anechoic
The exit status is 1 if a stepping kernel spills to memory, or computes in double in a
single-precision step. Nothing is run: the figures come from the compilers.
"""

import re
import shutil
import struct
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

CUDA_TARGETS = ("sm_80", "sm_90")
CUDA_INSTRUCTION_BYTES = 16
BUNDLE = b"__CLANG_OFFLOAD_BUNDLE__"
# Reductions, probes and transfers to the host run between steps, and work in double on purpose.
BETWEEN_STEPS = re.compile(
    r"RunTally|Gather|Copy<double, float>|Copy<float, double>|Stream"
    r"|Append|Pack|SumPart|Residual|Note<"
)


@dataclass
class Kernel:
    target: str
    symbol: str
    registers: int
    spilled_bytes: int
    local_bytes: int
    instructions: int
    uses_double: bool


def output_of(*command: str | Path) -> str:
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    return result.stdout + result.stderr


def tool(name: str) -> str:
    """Debian puts the version in the names of LLVM's tools."""
    candidates = [name, *(f"{name}-{version}" for version in range(25, 13, -1))]
    found = next(filter(None, map(shutil.which, candidates)), None)
    return found or sys.exit(f"error: {name} is not on the PATH")


def number(pattern: str, text: str) -> int:
    match = re.search(pattern, text)
    return int(match[1]) if match else 0


def cuda_kernels(program: Path, scratch: Path) -> Iterator[Kernel]:
    extract = [tool("cuobjdump"), "--extract-ptx", "all", str(program.resolve())]
    subprocess.run(extract, cwd=scratch, capture_output=True, check=True)
    for ptx in sorted(scratch.glob("*.ptx")):
        bodies = {
            body.partition("(")[0].strip(): body for body in ptx.read_text().split(".entry ")[1:]
        }
        for target in CUDA_TARGETS if any("anechoic" in symbol for symbol in bodies) else ():
            report = output_of(tool("ptxas"), "-v", f"-arch={target}", ptx, "-o", scratch / "cubin")
            sections = output_of(tool("readelf"), "--sections", "--wide", scratch / "cubin")
            sizes = dict(re.findall(r" \.text\.(\w+) +PROGBITS +\w+ \w+ (\w+)", sections))
            for entry in report.split("Compiling entry function '")[1:]:
                symbol = entry.partition("'")[0]
                yield Kernel(
                    target,
                    symbol,
                    number(r"Used (\d+) registers", entry),
                    number(r"(\d+) bytes spill stores", entry),
                    number(r"(\d+) bytes stack frame", entry),
                    int(sizes[symbol], 16) // CUDA_INSTRUCTION_BYTES,
                    ".f64" in bodies[symbol],
                )


def code_objects(binary: bytes) -> Iterator[tuple[str, bytes]]:
    for bundle in re.finditer(BUNDLE, binary):
        at = bundle.end() + 8
        for _ in range(min(64, struct.unpack_from("<Q", binary, bundle.end())[0])):
            offset, size, length = struct.unpack_from("<3Q", binary, at)
            triple = binary[at + 24 : at + 24 + length].decode()
            at += 24 + length
            if "gfx" in triple:
                yield triple[triple.index("gfx") :], binary[bundle.start() + offset :][:size]


def hip_kernels(program: Path, scratch: Path) -> Iterator[Kernel]:
    path = scratch / "code_object"
    for target, code in code_objects(program.read_bytes()):
        path.write_bytes(code)
        listing = output_of(tool("llvm-objdump"), "-d", f"--mcpu={target}", path)
        bodies = dict(re.findall(r"^\w+ <(\w+)>:\n((?:\t.*\n)*)", listing, re.MULTILINE))
        notes = output_of(tool("llvm-readelf"), "--notes", path)
        for entry in notes.split(".group_segment_fixed_size")[1:]:
            symbol = re.findall(r"\.symbol: +(\w+)\.kd", entry)[0]
            yield Kernel(
                target,
                symbol,
                number(r"\.vgpr_count: +(\d+)", entry),
                4 * number(r"\.vgpr_spill_count: +(\d+)", entry),
                number(r"\.private_segment_fixed_size: +(\d+)", entry),
                len(re.findall(r"^\t(?!s_nop|s_code_end)", bodies[symbol], re.MULTILINE)),
                "_f64" in bodies[symbol],
            )


def functor_name(symbol: str) -> str:
    """Our functor, without Kokkos's launch templates around it."""
    name = output_of("c++filt", "--no-recurse-limit", symbol).strip()
    name = re.sub(r"(\w+|\(anonymous namespace\))::", "", name[max(0, name.find("anechoic::")) :])
    name = name.removeprefix("Once<").removeprefix("FlatKernel<")
    depth = 0
    for end, letter in enumerate(name):
        depth += {"<": 1, "(": 1, ">": -1, ")": -1}.get(letter, 0)
        if depth < 0 or (depth == 0 and letter == ","):
            return name[:end].strip()
    return name


def main() -> int:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    rows = set()
    for program in map(Path, sys.argv[1:]):
        read = hip_kernels if BUNDLE in program.read_bytes() else cuda_kernels
        with tempfile.TemporaryDirectory() as scratch:
            for kernel in read(program, Path(scratch)):
                # Kokkos also compiles a constant-memory form of each launch, which we never use.
                if "anechoic" not in kernel.symbol or "constant_memory" in kernel.symbol:
                    continue
                name = functor_name(kernel.symbol)
                # Ionise reports the ions that lose an electron to the host, which wants doubles.
                mixed = kernel.uses_double and "float" in name and not name.startswith("Ionise<")
                fault = not BETWEEN_STEPS.search(name) and (mixed or kernel.spilled_bytes > 0)
                sizes = (
                    kernel.registers,
                    kernel.spilled_bytes,
                    kernel.local_bytes,
                    kernel.instructions,
                )
                rows.add((kernel.target, name, *sizes, fault))
    print("target  registers  spilled B  local B  instructions  kernel")
    for target, name, registers, spilled, local, instructions, fault in sorted(rows):
        print(
            f"{target:7} {registers:9} {spilled:10} {local:8} {instructions:13}  {name}"
            + ("  FAULT" if fault else "")
        )
    faults = sum(row[-1] for row in rows)
    print(f"{len(rows)} kernels, {faults} with spills or double arithmetic in a step")
    return 1 if faults or not rows else 0


if __name__ == "__main__":
    sys.exit(main())
