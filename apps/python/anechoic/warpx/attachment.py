"""The layers on a running WarpX, and the callbacks that keep them in step with it."""

import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any, ClassVar, Literal

import numpy as np

from .. import attached
from ..errors import DeckWarning, InputError
from . import checkpoints, inputs
from .initial_field import band_of_field, share_on_faces
from .mesh import LIGHT_SPEED, MU0, Mesh
from .plasma import FacePlasma
from .species import depositing_species, leaving

OPTIONS = ("wavelengths", "angles", "alpha", "profiles")


class Attachment:
    """What `attach` returns. The layers work for as long as WarpX does, whether you keep it or not.

    Attributes:
        layers: The `anechoic.attached.Maxwell`, with its `predicted_echo` and profiles. Its axes
            (x, y, z) are WarpX's (z, x, y).
    """

    _current: ClassVar["Attachment | None"] = None

    def __init__(self, cells: int, resume: bool, comm: Any, options: dict[str, Any]) -> None:
        from pywarpx import callbacks, libwarpx

        if not libwarpx.initialized:
            raise InputError("WarpX has to be initialised first: call pywarpx.warpx.init()")
        if unknown := set(options) - set(OPTIONS):
            raise InputError(f"attach has no option {min(unknown)}, only {', '.join(OPTIONS)}")
        if Attachment._current and callbacks.isinstalled(*Attachment._current._hooks[0]):
            raise InputError("this WarpX has layers already")
        self._inputs = given = inputs.Inputs(libwarpx.amr.ParmParse())
        inputs.check_served(given)
        self._mesh = mesh = Mesh(libwarpx, comm)
        faces = inputs.faces_of(given, mesh.axes, int(cells))
        self._window = inputs.window_velocity(given)
        self._species = depositing_species(given, mesh)
        self._open = inputs.open_faces(given, mesh.axes, faces) if self._species else []
        self._currents = bool(self._species or given.words("lasers.names"))
        self._checkpoints = checkpoints.Checkpoints(given, mesh)
        self._make_layers(faces, resume, options)

        self._first_node = mesh.origin[0]
        self._half: Literal["first", "second"] = "second"
        self._callbacks = callbacks
        self._hooks: list[tuple[str, Callable[[], None]]] = [
            ("afterBpush", self._after_b),
            ("afterEpush", self._after_e),
            # It is the first callback after the window has moved, and the last before particles go.
            ("particlescraper", self._after_window),
            ("afterdiagnostics", self._after_diagnostics),
            ("oncheckpointsignal", self._after_diagnostics),
            ("onbreaksignal", lambda: self._after_diagnostics(last=True)),
        ]
        if given.get("algo.load_balance_intervals"):
            self._hooks.append(("beforedeposition", self._after_balancing))
        self._hooks = [(name, self._and_wait(hook)) for name, hook in self._hooks]
        for name, hook in self._hooks:
            callbacks.installcallback(name, hook)
        Attachment._current = self

    def close(self) -> None:
        """Takes the layers off again."""
        for name, hook in self._hooks:
            if self._callbacks.isinstalled(name, hook):
                self._callbacks.uninstallcallback(name, hook)
        self.layers.close()

    def _make_layers(
        self, faces: dict[str, str | int], resume: bool, options: dict[str, Any]
    ) -> None:
        given, mesh = self._inputs, self._mesh
        layered = [face for face, boundary in faces.items() if isinstance(boundary, int)]
        background = inputs.uniform_fields(given, mesh.modes)
        plasma = FacePlasma(mesh, self._species, layered)
        step, restart = mesh.warpx.getistep(0), given.get("amr.restart")
        states = None
        if restart and resume and step > 0:
            self._found, states = checkpoints.read(Path(str(restart)), step, mesh)
            # WarpX works them out anew from where its window is, and so to other last bits.
            mesh.cell_size = list(self._found.pop("cell_size"))
            for face, density in plasma.densities.items():
                density[...] = self._found.pop(face, 0)
        else:
            self._found = self._survey(plasma, layered, background)
        self._plasma = plasma if "plasma_range" in self._found else None
        self.layers = attached.Maxwell(
            mesh.cells,
            mesh.cell_size,
            LIGHT_SPEED * mesh.warpx.getdt(0),
            *self._describe_boxes(),
            modes=mesh.modes,
            faces=faces,
            stencil=given.choice("algo.maxwell_solver", "yee"),
            units={"B": LIGHT_SPEED, "J": MU0 * LIGHT_SPEED},
            background=background,
            window=self._window,
            shape=int(given.number("algo.particle_shape")) if self._species else 0,
            filter_passes=inputs.filter_passes(given, mesh.axes) if self._species else 0,
            axis_volume=1 / 3 if given.choice("boundary.verboncoeur_axis_correction", 1) else 1 / 4,
            comm=mesh.comm,
            **self._found | options,
        )
        if states is not None:
            self.layers.restore(*states)
        self.layers.wait()

    def _survey(
        self, plasma: FacePlasma, faces: list[str], background: dict[str, list[float]]
    ) -> dict[str, Any]:
        """The layers' arguments that follow from the start of the run, which a restart keeps."""
        found: dict[str, Any] = {}
        plasma.measure()
        if plasma.expected(self._window > 0):
            found["plasma_range"] = (0.0, 0.0) if self._window else plasma.range_in_box()
            if set(faces) - set(self._open):
                warnings.warn(
                    "WarpX mirrors the current at reflecting or thermal faces, so a plasma there "
                    "echoes 1e-2 at 0.05 critical densities; absorbing ones are 40 times quieter",
                    DeckWarning,
                    stacklevel=5,
                )
        if self._currents:
            band = inputs.laser_band(self._inputs, LIGHT_SPEED)
        else:
            band = band_of_field(self._mesh, background)
        if band:
            found["wavelengths"] = band
        if (share := share_on_faces(self._mesh, faces, background)) > 1e-2:
            warnings.warn(
                f"the field on the faces is {share:.0e} of its peak. The layers start empty, so "
                "they cut it off, and a static field of that size stays",
                DeckWarning,
                stacklevel=5,
            )
        return found

    def _describe_boxes(self) -> list[attached.Box]:
        self._addresses = self._mesh.addresses()
        self._boxes = self._mesh.boxes(self._currents)
        if self._plasma:
            self._boxes = self._plasma.with_densities(self._boxes)
            self._plasma.fill(self._boxes)
        return self._boxes

    def _and_wait(self, hook: Callable[[], None]) -> Callable[[], None]:
        """WarpX goes on in streams of its own, so a device has to have finished with its arrays."""

        def hook_and_wait() -> None:
            hook()
            if self._mesh.on_device:
                self.layers.wait()

        return hook_and_wait

    def _after_balancing(self) -> None:
        if self._mesh.most(self._mesh.addresses() != self._addresses):
            self.layers.set_boxes(*self._describe_boxes())

    def _after_b(self) -> None:
        # WarpX begins a step with B at the time of E, which is half-way through a push.
        self.layers.advance_b(self._half)
        self._half = "second"

    def _after_e(self) -> None:
        self.layers.advance_e()
        self._half = "first"

    def _after_window(self) -> None:
        mesh = self._mesh
        step = mesh.warpx.getistep(0)
        if self._window:
            self._follow_window(step)
        if self._open:
            self.layers.add_leaving(*leaving(self._species, mesh, self._open))
        self._checkpoints.expect(step)

    def _follow_window(self, step: int) -> None:
        first_node = self._mesh.origin[0]
        shifts = round((first_node - self._first_node) / self._mesh.cell_size[0])
        self._first_node = first_node
        for _ in range(shifts):
            self.layers.shift()
            if self._plasma and self._plasma.follow_window(self._window):
                self._plasma.fill(self._boxes)
                self.layers.set_plasma()
        if step == self._inputs.number("warpx.end_moving_window_step", -1):
            self.layers.stop_window()

    def _after_diagnostics(self, last: bool = False) -> None:
        warpx = self._mesh.warpx
        step = warpx.getistep(0)
        end = self._inputs.number("stop_time", np.inf) - 1e-3 * warpx.getdt(0)
        last = last or step >= self._inputs.number("max_step", np.inf) or warpx.gett_new(0) >= end
        for folder in self._checkpoints.due(step, last):
            common = self._found | {"cell_size": self._mesh.cell_size}
            common |= self._plasma.densities if self._plasma else {}
            self._checkpoints.write(folder, step, self.layers.save(), common)
