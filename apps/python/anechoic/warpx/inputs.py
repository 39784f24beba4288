"""WarpX's input parameters, and what the layers make of them."""

import math
from typing import Any

from ..errors import InputError

# The settings that have to keep one of some values, of which the first is WarpX's default.
SERVED: dict[str, tuple[str, tuple[Any, ...]]] = {
    "amr.max_level": ("mesh refinement", (0,)),
    "warpx.do_electrostatic": ("an electrostatic solver", ("none", 0)),
    "algo.maxwell_solver": ("a spectral or other solver than Yee's and CKC", ("yee", "ckc")),
    "warpx.grid_type": ("a collocated or hybrid grid", ("staggered",)),
    "algo.evolve_scheme": ("an implicit scheme", ("explicit",)),
    "algo.em_solver_medium": ("a macroscopic medium", ("vacuum",)),
    "warpx.do_dive_cleaning": ("cleaning of div E", (0,)),
    "warpx.do_divb_cleaning": ("cleaning of div B", (0,)),
    "warpx.num_mirrors": ("mirrors", (0,)),
    "warpx.eb_implicit_function": ("an embedded boundary", (None,)),
    "eb2.geom_type": ("an embedded boundary", ("all_regular",)),
    "fluids.species_names": ("fluid species", (None, "")),
}
WALLS = {"periodic": "periodic", "pec": "wall"}


class Inputs:
    def __init__(self, parm_parse: Any) -> None:
        self._parser = parm_parse
        self._table = parm_parse.to_dict()

    def get(self, name: str, default: Any = None) -> Any:
        found = self._table
        for part in name.split("."):
            if not isinstance(found, dict) or part not in found:
                return default
            found = found[part]
        return found

    def words(self, name: str) -> list[str]:
        found = self.get(name, [])
        return [str(word) for word in (found if isinstance(found, list) else [found]) if word != ""]

    def choice(self, name: str, default: Any = None) -> Any:
        """WarpX reads its choices in any case."""
        found = self.get(name, default)
        if not isinstance(found, str):
            return found
        return {"true": 1, "false": 0, "0": 0, "1": 1}.get(found.lower(), found.lower())

    def number(self, name: str, default: float = 0.0, index: int = 0) -> float:
        """It may be given as an expression."""
        return default if self.get(name) is None else float(self._parser.get_real(name, index))


def refuse(what: str, name: str, value: Any, remedy: str = "") -> InputError:
    return InputError(f"Anechoic's layers cannot serve {what} ({name} = {value}){remedy}")


def check_served(inputs: Inputs) -> None:
    for name, (what, served) in SERVED.items():
        if inputs.choice(name, served[0]) not in served:
            raise refuse(what, name, inputs.get(name))


def faces_of(inputs: Inputs, axes: dict[str, int], cells: int) -> dict[str, str | int]:
    """`axes` gives WarpX's number for each of our axes."""
    faces: dict[str, str | int] = {}
    for sign, name in zip("-+", ("boundary.field_lo", "boundary.field_hi"), strict=True):
        kinds = [word.lower() for word in inputs.words(name)] or ["pml"] * len(axes)
        for letter, axis in axes.items():
            if letter + sign == "r-":
                continue
            if kinds[axis] not in ("none", *WALLS):
                remedy = '; give "none" where a layer is to be, and else "periodic" or "pec"'
                raise refuse(f"the boundary {kinds[axis]}", name, " ".join(kinds), remedy)
            faces[letter + sign] = WALLS.get(kinds[axis], cells)
    if cells not in faces.values():
        raise InputError('no face is free for a layer; give its field boundary as "none"')
    return faces


def open_faces(inputs: Inputs, axes: dict[str, int], faces: dict[str, str | int]) -> list[str]:
    """The faces with a layer at which WarpX drops its particles."""
    kinds = {"-": inputs.words("boundary.particle_lo"), "+": inputs.words("boundary.particle_hi")}
    return [
        face
        for face, boundary in faces.items()
        if isinstance(boundary, int)
        and (
            not kinds[face[1]]
            or kinds[face[1]][axes[face[0]]].lower() not in ("reflecting", "thermal")
        )
    ]


def window_velocity(inputs: Inputs) -> float:
    if not inputs.choice("warpx.do_moving_window", 0):
        return 0.0
    velocity = inputs.number("warpx.moving_window_v")
    direction = inputs.choice("warpx.moving_window_dir")
    if velocity != 0 and direction != "z":
        raise refuse("a window that does not move along z", "warpx.moving_window_dir", direction)
    if velocity < 0:
        raise refuse("a window that moves backwards", "warpx.moving_window_v", velocity)
    return 1.0 if abs(velocity - 1) < 1e-9 else velocity


def filter_passes(inputs: Inputs, axes: dict[str, int]) -> list[int]:
    if not inputs.choice("warpx.use_filter", "r" not in axes):
        return [0] * len(axes)
    return [int(inputs.number("warpx.filter_npass_each_dir", 1, axis)) for axis in axes.values()]


def uniform_fields(inputs: Inputs, modes: int) -> dict[str, list[float]]:
    """The constant E and B that WarpX holds on its mesh, by our components."""
    found = {}
    for field in "EB":
        name = f"warpx.{field}_external_grid"
        if inputs.choice(f"warpx.{field}_ext_grid_init_style") == "constant":
            found[field] = [inputs.number(name, 0, direction) for direction in (2, 0, 1)]
            if modes and (any(found[field][1:]) or (modes > 1 and found[field][0])):
                remedy = "; apply it to the particles instead"
                raise refuse("this uniform field in RZ", name, inputs.get(name), remedy)
    return found


def laser_band(inputs: Inputs, light_speed: float) -> tuple[float, float] | None:
    """The shortest and the longest wavelength that the lasers send."""
    gamma = inputs.number("warpx.gamma_boost", 1)
    ends = []
    for laser in inputs.words("lasers.names"):
        wavelength = inputs.number(f"{laser}.wavelength")
        length = light_speed * inputs.number(f"{laser}.profile_duration", wavelength / light_speed)
        # A Gaussian's spectrum is down to a tenth at this relative distance from its carrier.
        width = min(max(3 * wavelength / (2 * math.pi * length), 0.2), 0.6)
        # In a boosted frame the antenna's wave is longer.
        doppler = gamma + math.sqrt(gamma**2 - 1)
        ends += [wavelength * doppler / (1 + 1.5 * width), wavelength * doppler / (1 - width)]
    return (min(ends), max(ends)) if ends else None
