"""Draws any number of results of `anechoic bench --json` side by side."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure


def case_name(case: dict[str, Any]) -> str:
    cells = " x ".join(str(count) for count in case["cells"])
    layers = f"{case['layer_cells']} layer cells" if case["layer_cells"] else "no layers"
    return f"{case['solver']}, {cells}, {layers}, {case['precision']}"


def machine_name(path: Path, result: dict[str, Any]) -> str:
    build = result["build"]
    return (
        f"{path.stem}: {build['back_end']} on {build['device']}, "
        f"{result['ranks']} rank(s) x {build['concurrency']} thread(s)"
    )


def draw_bars(
    rate_axes: Axes, roofline_axes: Axes, names: list[str], results: dict[Path, Any]
) -> None:
    height = 0.8 / len(results)
    meep: list[tuple[float, float]] = []
    for number, (path, result) in enumerate(results.items()):
        cases = result["benchmarks"]
        rows = [names.index(case_name(case)) - 0.4 + (number + 0.5) * height for case in cases]
        rates = np.array(
            [[case["mcells_per_second"][key] for case in cases] for key in ("min", "median", "max")]
        )
        rate_axes.barh(
            rows, rates[1], height, xerr=np.diff(rates, axis=0), label=machine_name(path, result)
        )
        roofline_axes.barh(rows, [100 * case["roofline_fraction"] for case in cases], height)
        meep += [
            (case["meep"]["mcells_per_second"], row)
            for case, row in zip(cases, rows, strict=True)
            if "meep" in case
        ]
    if meep:
        rate_axes.plot(
            *zip(*meep, strict=True), "k|", markersize=9, markeredgewidth=2, label="Meep, one core"
        )


def scaling_curves(results: dict[Path, Any]) -> dict[str, dict[int, float]]:
    """Rates by the number of workers, for the cases that one device ran with several numbers."""
    curves: dict[str, dict[int, float]] = {}
    for result in results.values():
        workers = result["ranks"] * result["threads"]
        for case in result["benchmarks"]:
            cells = [case["cells"][0] // (workers if result["weak"] else 1), *case["cells"][1:]]
            kind = "weak" if result["weak"] else "strong"
            name = f"{result['build']['back_end']}, {kind}: {case_name(case | {'cells': cells})}"
            curves.setdefault(name, {})[workers] = case["mcells_per_second"]["median"]
    return {name: curve for name, curve in curves.items() if len(curve) > 1}


def draw_scaling(axes: Axes, curves: dict[str, dict[int, float]]) -> None:
    for name, curve in curves.items():
        workers = sorted(curve)
        ideal = curve[workers[0]] / workers[0]
        axes.plot(workers, [curve[count] / count / ideal for count in workers], "o-", label=name)
    axes.set(xlabel="ranks x threads", ylabel="parallel efficiency", ylim=(0, None))
    axes.set_xticks(sorted({count for curve in curves.values() for count in curve}))
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), fontsize=7)


def draw_benchmarks(results: dict[Path, Any]) -> Figure:
    names = list(
        dict.fromkeys(
            case_name(case) for result in results.values() for case in result["benchmarks"]
        )
    )
    curves = scaling_curves(results)
    heights = [1.4 + len(names) * (0.12 + 0.12 * len(results)) + 0.2 * len(results)]
    heights += [max(3, 0.17 * len(curves))] if curves else []
    figure = Figure(figsize=(12, sum(heights)), layout="constrained")
    parts = figure.subfigures(len(heights), 1, squeeze=False, height_ratios=heights)
    rate_axes, roofline_axes = parts[0, 0].subplots(1, 2, sharey=True)
    draw_bars(rate_axes, roofline_axes, names, results)
    rate_axes.set(yticks=range(len(names)), yticklabels=names, ylim=(len(names) - 0.5, -0.5))
    rate_axes.set_xlabel("Mcell/s of physical cells (median and range)")
    roofline_axes.set_xlabel("% of the two-pass roofline")
    roofline_axes.axvline(100, color="black", linewidth=0.8)
    rate_axes.legend(loc="lower left", bbox_to_anchor=(0, 1), frameon=False)
    if curves:
        draw_scaling(parts[1, 0].subplots(), curves)
    return figure
