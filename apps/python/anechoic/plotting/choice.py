"""Chooses the picture that suits the inputs."""

import json
from pathlib import Path

from matplotlib.figure import Figure

from ..errors import InputError
from .benchmarks import draw_benchmarks
from .dumps import Run
from .reflection import draw_reflection
from .runs import choose_steps, draw_runs
from .species import draw_species


def draw(inputs: list[Path], field: str | None, species: str | None, step: int | None) -> Figure:
    for path in inputs:
        if not path.exists():
            raise InputError(f"{path} does not exist")
    if species is not None:
        runs = [Run(path) for path in inputs]
        steps = choose_steps(runs, step)
        if not steps[0]:
            raise InputError("there is no dump to draw; set output.every")
        return draw_species(runs, species, [own[-1] for own in steps])
    if all(path.is_dir() for path in inputs):
        return draw_runs([Run(path) for path in inputs], field, step)
    try:
        results = {path: json.loads(path.read_text(encoding="utf-8")) for path in inputs}
        if all("benchmarks" in result for result in results.values()):
            return draw_benchmarks(results)
        return draw_reflection(results)
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, IsADirectoryError) as error:
        message = "give output folders, or JSON files that all come from reflect or all from bench"
        raise InputError(message) from error
