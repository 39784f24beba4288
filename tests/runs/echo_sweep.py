"""Seeded decks in which a laser diffracts through the side layers, each against a wide box.

    python tests/runs/echo_sweep.py 0 24

prints the echo of `auto` for the seeds 0 to 23, with its prediction and the best band of a search.
"""

import math
import random
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from conftest import Program
from results import summary

PLASMAS = ["vacuum", "channel", "vacuum", "parabola", "uniform", "ramp"]


@dataclass
class Case:
    geometry: str
    stencil: str
    plasma: str
    window: str  # "none", "stop" or "endless"
    dx: float
    dr: float
    waist: float
    duration: float
    side_cells: int
    density: float
    depth: float  # of a channel, over that which matches the waist
    travel: float

    @classmethod
    def from_seed(cls, seed):
        draw = random.Random(seed).uniform
        window = ["stop", "endless", "stop", "none", "endless"][seed % 5]
        dr = math.exp(draw(math.log(0.8), math.log(2.5 if window == "none" else 6.5)))
        waist = max(9, dr * draw(3.5, 5 if window == "none" else 7))
        radius = waist * draw(3.6, 4.4)
        return cls(
            geometry=["am", "2d"][(seed + seed // 6) % 2],
            stencil="ndfx" if draw(0, 1) < 0.35 else "yee",
            plasma=PLASMAS[seed % 6],
            window=window,
            dx=2 * math.pi / draw(9, 13),
            dr=dr,
            waist=waist,
            duration=draw(8, 11),
            side_cells=math.ceil(radius / dr),
            density=math.exp(draw(math.log(5e-4), math.log(8e-3))),
            depth=draw(0.3, 1.5),
            # The beam's rim reaches the face after radius * waist / 2.
            travel=min(2400, radius * waist * draw(1.2, 2.2 if window == "none" else 3.5)),
        )

    def __str__(self):
        return (
            f"{self.geometry} {self.stencil:4} {self.plasma:8} {self.window:7} "
            f"dr {self.dr:3.1f} waist {self.waist:4.1f} path {self.travel:4.0f}"
        )

    @property
    def side(self):
        return "r" if self.geometry == "am" else "y"

    def deck(self, wide=False):
        # Every plasma is even beyond 3 waists, so both boxes hold the same one.
        r, w, n = self.side, self.waist, self.density
        rise = 4 * self.depth / w**2
        length = 7 * self.duration
        density = {
            "uniform": f"{n}",
            "channel": f"{n} + {2 * rise} * (1 - exp(-({r}/{w})^2/2 - ({r}/{w})^4/4))",
            "parabola": f"{n} + {rise} * min(({r}/{w})^2, 2.25)",
            "ramp": f"({n} + {rise} * min(({r}/{w})^2, 1)) * clip((x - {length})/100, 0, 1)",
        }.get(self.plasma)
        cells = self.side_cells * (2 if wide else 1)
        dt = 0.95 / math.hypot(1 / self.dx, 1.3 / self.dr, 0.2)
        if self.stencil == "ndfx":
            dt = min(0.97 * self.dx, 0.7 * self.dr)
        steps = round(self.travel / dt)
        along = round((length + (self.travel if self.window == "none" else 0)) / self.dx)
        if self.geometry == "am":
            grid = f"modes = 2, cells = [{along}, {cells}]"
        else:
            grid = f"cells = [{along}, {2 * cells}], origin = [0, {-cells * self.dr}]"
        window = {"none": "", "stop": f"window.stop = {steps * dt + 1}", "endless": "window = {}"}
        return f"""
        grid = {{ geometry = "{self.geometry}", cell_size = [{self.dx}, {self.dr}], {grid} }}
        time = {{ dt = {dt}, steps = {steps} }}
        output = {{ every = {steps // 8}, fields = ["E"], scalars_every = {steps} }}
        maxwell.stencil = "{self.stencil}"
        maxwell.pml.cells = {{ x = 10, {r} = {24 if wide else 10} }}
        {window[self.window]}
        {f'plasma.density = "{density}"' if density else ""}
        [[laser]]
        a0 = 1
        waist = {w}
        duration = {self.duration}
        placed = true
        focus = [{0.55 * length}, 0]
        peak_time = 0
        """

    def bands(self):
        """The bands that the search tries, about the beam's divergence and its path."""
        grazing = self.side_cells * self.dr / self.travel
        for steep in (4.5, 7):
            for flat in (0.7, 1.5):
                most = min(steep / self.waist, 1.4 / self.dr)
                least = min(flat * grazing, most / 2)
                yield [
                    f"maxwell.pml.{key}={{{self.side}={math.degrees(math.acos(cosine))}}}"
                    for key, cosine in [("min_angle", most), ("max_angle", least)]
                ]


def measure(anechoic, case, reference, *overrides):
    """The echo of a case, and the largest that is predicted for a face."""
    run = anechoic.run(case.deck(), *overrides)
    predicted = max(layer["predicted_echo"] for layer in summary(run)["layers"])
    return anechoic.compare(run, reference), predicted


def best_band(anechoic, case, reference):
    return min(measure(anechoic, case, reference, *band)[0] for band in case.bands())


def main(first, last):
    for seed in range(first, last):
        case = Case.from_seed(seed)
        with tempfile.TemporaryDirectory() as folder:
            anechoic = Program(Path(folder))
            reference = anechoic.run(case.deck(wide=True))
            echo, predicted = measure(anechoic, case, reference)
            best = best_band(anechoic, case, reference)
        print(f"{seed:2} {case}: echo {echo:.1e}, predicted {predicted:.1e}, best band {best:.1e}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
