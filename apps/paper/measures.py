"""How far a run is from its reference, and what it cost."""

import json
import subprocess
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
from anechoic.fields import Array
from anechoic.plotting.dumps import Plane, Run
from numpy.typing import NDArray


def core_seconds(run: Run) -> float:
    summary = json.loads((run.folder / "summary.json").read_text(encoding="utf-8"))
    return float(summary["timings"]["stepping_seconds"] * summary["ranks"])


def field_error(program: Path, run: Run, reference: Run) -> float:
    command: list[str | Path] = [program, "compare", run.folder, reference.folder]
    return float(subprocess.run(command, capture_output=True, check=True).stdout)


def peak_deviation(run: Run, reference: Run, column: str) -> tuple[Array, Array]:
    """Times, and the relative error of the peak field once the pulse has entered the box."""
    rows = reference.scalars()
    expected = rows[column]
    first = int(np.argmax(expected > expected.max() / 100))
    return rows["time"][first:], np.abs(run.scalars()[column][first:] / expected[first:] - 1)


@cache
def read_probe(path: Path) -> NDArray[np.void]:
    return np.genfromtxt(path, delimiter=",", names=True)


def probe_picture(run: Run, name: str, field: str) -> Plane:
    """A line probe along x, indexed [t, x]."""
    rows = read_probe(run.folder / f"probe_{name}.csv")
    times = np.unique(rows["time"])
    extent = (rows["x"].min(), rows["x"].max(), times[0], times[-1])
    return Plane(rows[field].reshape(len(times), -1), extent, times[-1])


def returning_fraction(run: Run, probe: str) -> complex:
    """The wave that comes down through a line over the one that goes up, near frequency 1.

    A plasma's chaos changes both alike, so this isolates the face above the line.
    """
    ex, bz = (probe_picture(run, probe, field) for field in ("Ex", "Bz"))
    times, points = bz.values.shape
    left, right, start, end = bz.extent
    taper = np.outer(np.hanning(times), np.hanning(points))
    frequency, wavenumber = np.meshgrid(
        2 * np.pi * np.fft.fftfreq(times, (end - start) / (times - 1)),
        2 * np.pi * np.fft.fftfreq(points, (right - left) / (points - 1)),
        indexing="ij",
    )
    band = (np.abs(frequency - 1) < 0.25) & (np.abs(wavenumber) < 0.8 * frequency)
    cosine = np.sqrt(1 - (wavenumber[band] / frequency[band]) ** 2)
    e, b = (np.fft.fft2(taper * plane.values)[band] for plane in (ex, bz))
    up, down = b - e / cosine, b + e / cosine
    return complex(np.vdot(up, down) / np.vdot(up, up))


def returning_wave(run: Run) -> Plane:
    """The part of Bz in the series `echo` that is light near the laser's frequency and goes down.

    A wave along the unit vector n has Bz = nx Ey − ny Ex, and one along −n the opposite.
    """
    series = Run(run.folder / "dumps/echo")
    planes = [series.plane(field, list(series.dumps)[1]) for field in ("Ex", "Ey", "Bz")]
    rows, columns = planes[2].values.shape
    left, right, bottom, top = planes[2].extent
    kx, ky = np.meshgrid(
        2 * np.pi * np.fft.fftfreq(columns, (right - left) / columns),
        2 * np.pi * np.fft.fftfreq(rows, (top - bottom) / rows),
    )
    taper = np.outer(*(fading_ends(count, 0.15 * rows) for count in (rows, columns)))
    ex, ey, bz = (
        np.fft.fft2(taper * plane.values)
        * np.exp(-1j * (kx * (plane.extent[0] - left) + ky * (plane.extent[2] - bottom)))
        for plane in planes
    )
    k = np.maximum(np.hypot(kx, ky), 1e-9)
    wanted = np.exp(-(((k - 1) / 0.3) ** 4)) * np.clip((-ky / k - 0.4) / 0.3, 0, 1)
    return replace(planes[2], values=np.fft.ifft2(wanted * (bz + (kx * ey - ky * ex) / k)).real)


def fading_ends(count: int, width: float) -> Array:
    inwards = np.minimum(np.arange(count), np.arange(count)[::-1])
    return np.asarray(np.sin(np.pi / 2 * np.minimum(inwards / width, 1)) ** 2)


def difference(plane: Plane, reference: Plane) -> Plane:
    """Over the reference's peak. The reference has the same cells, and may reach further."""
    rows, columns = plane.values.shape
    left, right, bottom, top = plane.extent
    i = round((left - reference.extent[0]) / (right - left) * columns)
    j = round((bottom - reference.extent[2]) / (top - bottom) * rows)
    expected = reference.values[j : j + rows, i : i + columns]
    return replace(plane, values=np.abs(plane.values - expected) / np.abs(expected).max())
