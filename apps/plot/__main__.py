"""What `anechoic plot` and `anechoic export` start."""

import argparse
import sys
from pathlib import Path

# Except in a wheel, where the package is installed.
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "python"))

import anechoic


def default_file(inputs: list[Path], species: str | None) -> Path:
    if species is not None:
        return inputs[0] / f"{species}.png"
    if inputs[0].is_dir():
        return inputs[0] / ("plot.png" if len(inputs) == 1 else "comparison.png")
    return inputs[0].with_suffix(".png")


def main() -> int:
    parser = argparse.ArgumentParser(prog="anechoic plot")
    parser.add_argument("inputs", nargs="+", type=Path)
    parser.add_argument("--output", type=Path)
    parser.add_argument("--field")
    parser.add_argument("--species")
    parser.add_argument("--step", type=int)
    parser.add_argument("--export", action="store_true")
    options = parser.parse_args()
    try:
        if options.export:
            path = options.output or options.inputs[0] / f"{options.species}.h5"
            print(anechoic.open(options.inputs[0]).export(options.species, path, options.step))
            return 0
        output = options.output or default_file(options.inputs, options.species)
        anechoic.plot(
            *options.inputs,
            field=options.field,
            species=options.species,
            step=options.step,
            output=output,
        )
    except (OSError, ValueError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    print(output)
    return 0


if __name__ == "__main__":
    sys.exit(main())
