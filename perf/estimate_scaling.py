#!/usr/bin/env python3
"""A MODEL of scaling to many GPUs. Only the halo bytes and message counts in it are measured.

Give it the JSON of `mpirun -n 2 anechoic bench --solver 3d --scale 1 --json FILE`.
"""

import argparse
import json
from pathlib import Path


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter
    )
    parser.add_argument("results", type=Path)
    parser.add_argument("--memory", type=float, default=1200, help="GB/s that a GPU sustains")
    parser.add_argument("--network", type=float, default=20, help="GB/s into each GPU")
    parser.add_argument("--message", type=float, default=5, help="microseconds a message")
    parser.add_argument("--launch", type=float, default=5, help="microseconds a kernel launch")
    parser.add_argument(
        "--weak", type=int, default=512, help="cells along the edge of each GPU's cube"
    )
    parser.add_argument(
        "--strong", type=int, default=1024, help="cells along the edge of the whole cube"
    )
    options = parser.parse_args()

    results = json.loads(options.results.read_text())
    cases = [
        case for case in results["benchmarks"] if case["solver"] == "3d" and not case["layer_cells"]
    ]
    if results["ranks"] != 2 or not cases:
        parser.error("the results must hold the 3d solver on two ranks")
    case = cases[0]
    # Each of the two ranks has one neighbour, across x.
    bytes_a_face_cell = case["halo_bytes_per_step"] / (case["cells"][1] * case["cells"][2])
    messages_a_face = case["halo_messages_per_step"]

    def seconds_a_step(edge: float, faces: int) -> float:
        interior = edge**3 * case["roofline_bytes_per_cell"] / (options.memory * 1e9)
        transfer = faces * (
            edge**2 * bytes_a_face_cell / (options.network * 1e9)
            + messages_a_face * options.message * 1e-6
        )
        # Two components are packed and unpacked for each face, and its rim is launched apart.
        return float(max(interior, transfer) + (2 + 5 * faces) * options.launch * 1e-6)

    print(f"Measured a step and face: {bytes_a_face_cell:g} B a cell, {messages_a_face:g} message")
    print("MODEL, not a measurement: parallel efficiency with halos overlapping the interior.")
    print(f"GPUs  weak, {options.weak}^3 each  strong, {options.strong}^3")
    for across in (1, 2, 4, 7, 10):
        faces = 3 * min(2, across - 1)
        weak = seconds_a_step(options.weak, 0) / seconds_a_step(options.weak, faces)
        strong = (
            seconds_a_step(options.strong, 0)
            / across**3
            / seconds_a_step(options.strong / across, faces)
        )
        print(f"{across**3:4} {weak:17.0%} {strong:15.0%}")


if __name__ == "__main__":
    main()
