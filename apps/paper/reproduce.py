"""Runs one of the paper's benchmarks, prints its errors and draws its figure."""

import argparse
import json
import subprocess
import sys
from pathlib import Path

from anechoic.plotting.dumps import Run
from beam_figure import draw_beams
from beams import history
from comparisons import COMPARISONS, OTHER_SEED, Comparison, Cut
from figures import draw
from matplotlib.figure import Figure
from measures import (
    core_seconds,
    difference,
    field_error,
    peak_deviation,
    probe_picture,
    returning_fraction,
)

APPS = Path(__file__).resolve().parents[1]


def read_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/paper", description=__doc__)
    parser.add_argument("name", choices=COMPARISONS)
    parser.add_argument("--full", action="store_true", help="at the paper's size")
    parser.add_argument("--ranks", type=int, default=1, help="default: all cores")
    parser.add_argument("--program", type=Path, default=APPS.parent / "build/bin/anechoic")
    parser.add_argument("--output", type=Path, default=Path("output/paper"))
    parser.add_argument("--keep", action="store_true", help="do not repeat finished runs")
    return parser.parse_args()


def finished(folder: Path) -> bool:
    summary = folder / "summary.json"
    return summary.exists() and json.loads(summary.read_bytes())["status"] == "finished"


def run_deck(
    options: argparse.Namespace, deck: Path, changes: tuple[str, ...], folder: Path
) -> Run:
    if not (options.keep and finished(folder)):
        launcher = ["mpirun", "--use-hwthread-cpus", "--oversubscribe", "-n", str(options.ranks)]
        command = [options.program.resolve(), "run", deck, "--output", folder, "--overwrite"]
        settings = [word for change in changes for word in ("--set", change)]
        subprocess.run([*(launcher if options.ranks > 1 else []), *command, *settings], check=True)
    if not finished(folder):
        sys.exit(f"error: the run in {folder} was stopped")
    return Run(folder)


def measure(program: Path, comparison: Comparison, run: Run, reference: Run) -> dict[str, float]:
    figures = {"field error": field_error(program, run, reference)}
    if comparison.probe:
        lines = (
            probe_picture(each, comparison.probe, comparison.field) for each in (run, reference)
        )
        figures["probe error"] = difference(*lines).values.max()
    if comparison.echo_probe:
        ours, theirs = (
            returning_fraction(each, comparison.echo_probe) for each in (run, reference)
        )
        figures["echo"] = abs(ours - theirs)
    if comparison.peak_column:
        figures["peak error"] = peak_deviation(run, reference, comparison.peak_column)[1].max()
    return figures | {"reference's cost": core_seconds(reference) / core_seconds(run)}


def print_table(rows: dict[str, dict[str, float]]) -> None:
    print(f"{'':16}", *(f"{column:>18}" for column in next(iter(rows.values()))))
    for name, figures in rows.items():
        print(f"{name:16}", *(f"{figure:18.4g}" for figure in figures.values()))


def report_fields(
    program: Path, title: str, comparison: Comparison, runs: dict[str, Run]
) -> Figure:
    print_table(
        {
            name: measure(program, comparison, run, runs["reference"])
            for name, run in runs.items()
            if not name.startswith("reference")
        }
    )
    return draw(title, comparison, runs)


def report_beams(title: str, comparison: Comparison, runs: dict[str, Run], cut: Cut) -> Figure:
    print_table(
        {
            name: {label: values[-1] for label, values in history(run, cut)[1].items()}
            | {"core-minutes": core_seconds(run) / 60}
            for name, run in runs.items()
        }
    )
    drawn = {name: run for name, run in runs.items() if name not in OTHER_SEED}
    return draw_beams(title, comparison, drawn, cut)


def main() -> int:
    options = read_options()
    comparison = COMPARISONS[options.name]
    title = options.name + ("" if options.full else "_reduced")
    deck = APPS / "examples/paper" / f"{title}.toml"
    try:
        runs = {
            name: run_deck(options, deck, changes, options.output / title / name)
            for name, changes in comparison.runs.items()
        }
    except (subprocess.CalledProcessError, OSError) as error:
        print(f"error: a run failed: {error}", file=sys.stderr)
        return 1
    if comparison.cuts:
        figure = report_beams(title, comparison, runs, comparison.cuts[options.full])
    else:
        figure = report_fields(options.program.resolve(), title, comparison, runs)
    picture = options.output / f"{title}.png"
    figure.savefig(picture, dpi=90)
    print(f"The picture is in {picture}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
