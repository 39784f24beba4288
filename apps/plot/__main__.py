"""The drawing behind `anechoic plot`."""

import argparse
import json
import sys
from pathlib import Path

import matplotlib

matplotlib.use("Agg")

from benchmarks import draw_benchmarks
from dumps import BadInputError, Run
from matplotlib.figure import Figure
from reflection import draw_reflection
from runs import choose_steps, draw_runs
from species import draw_species


def draw(
    inputs: list[Path], field: str | None, species: str | None, step: int | None
) -> tuple[Figure, Path]:
    """Returns the figure and its default file."""
    for path in inputs:
        if not path.exists():
            raise BadInputError(f"{path} does not exist")
    if species is not None:
        runs = [Run(path) for path in inputs]
        steps = choose_steps(runs, step)
        if not steps:
            raise BadInputError("there is no dump to draw; set output.every")
        return draw_species(runs, species, steps[-1]), inputs[0] / f"{species}.png"
    if all(path.is_dir() for path in inputs):
        name = "plot.png" if len(inputs) == 1 else "comparison.png"
        return draw_runs([Run(path) for path in inputs], field, step), inputs[0] / name
    try:
        results = {path: json.loads(path.read_text(encoding="utf-8")) for path in inputs}
        if all("benchmarks" in result for result in results.values()):
            return draw_benchmarks(results), inputs[0].with_suffix(".png")
        return draw_reflection(results), inputs[0].with_suffix(".png")
    except (ValueError, KeyError, TypeError, IsADirectoryError) as error:
        message = "give output folders, or JSON files that all come from reflect or all from bench"
        raise BadInputError(message) from error


def main() -> int:
    parser = argparse.ArgumentParser(prog="anechoic plot")
    parser.add_argument("inputs", nargs="+", type=Path)
    parser.add_argument("--output", type=Path)
    parser.add_argument("--field")
    parser.add_argument("--species")
    parser.add_argument("--step", type=int)
    options = parser.parse_args()
    # Folder names are text, whatever dollar signs they hold.
    matplotlib.rcParams.update({"text.parse_math": False, "font.size": 9})
    try:
        figure, default = draw(options.inputs, options.field, options.species, options.step)
        output = options.output or default
        figure.savefig(output, dpi=110)
    except (BadInputError, OSError, ValueError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    print(output)
    return 0


if __name__ == "__main__":
    sys.exit(main())
