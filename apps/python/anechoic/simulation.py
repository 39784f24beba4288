"""A deck that is stepped from Python."""

from __future__ import annotations

import contextlib
import json
import operator
import signal
import warnings
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np
from numpy.typing import NDArray

from .decks import Deck, PathLike, Prepared
from .errors import DeckWarning, InputError
from .fields import Field, View, field_of
from .gate import entered, open_simulations
from .signals import Interruption, exception_for, heed_batch_system

if TYPE_CHECKING:
    from ._engine import Engine

# Between these two lie the numbers of the signals.
GO_ON, FAILED = 0, 1000


class Communicator(Protocol):
    """One of mpi4py's."""

    def py2f(self) -> int: ...


def absolute(folder: PathLike | None) -> str:
    """So that a later change of directory does not move the run."""
    return "" if folder is None else str(Path(folder).absolute())


class Simulation:
    """A deck, checked and ready to step.

    On several ranks, all of them make each call, except for `view`, `particles` and `summary`.

    Args:
        deck: The path of a TOML file, or a dictionary with the same keys. A formula may be a
            function of NumPy arrays, a laser may be one of LASY's, and a species' `particles` may
            be arrays.
        set: Changes by dotted key, as in `{"laser[0].a0": 2}`. None removes a key.
        output: The folder for dumps, scalars, probes and checkpoints. By default it is that of
            `restart`, and otherwise nothing is written.
        overwrite: Whether to replace earlier results in that folder.
        restart: A folder from whose newest checkpoint to go on.
        comm: The ranks, as one of mpi4py's communicators; by default all.

    Raises:
        InputError: With every mistake in the deck.
    """

    def __init__(
        self,
        deck: Deck,
        *,
        set: Mapping[str, Any] | None = None,
        output: PathLike | None = None,
        overwrite: bool = False,
        restart: PathLike | None = None,
        comm: Communicator | None = None,
    ) -> None:
        if comm is not None and not comm:
            raise InputError("comm is the null communicator")
        handle = None if comm is None else comm.py2f()
        with Prepared(deck, set) as prepared, entered() as module:
            self._functions = prepared.functions
            self._engine: Engine = module.Engine(
                prepared, absolute(output), absolute(restart), bool(overwrite), handle
            )
        if self._engine.ranks > 1:
            open_simulations.add(self)
        if self._engine.folder:
            heed_batch_system()

    @property
    def steps_done(self) -> int:
        """The steps taken since t = 0."""
        return self._engine.step

    @property
    def steps(self) -> int:
        """The step at which the deck ends."""
        return self._engine.steps

    @property
    def dt(self) -> float:
        """The time step."""
        return self._engine.dt

    @property
    def time(self) -> float:
        """The time of E."""
        return self.steps_done * self.dt

    @property
    def rank(self) -> int:
        """This process's number among the simulation's ranks."""
        return self._engine.rank

    @property
    def output(self) -> Path | None:
        """The folder that is written to."""
        return Path(self._engine.folder) if self._engine.folder else None

    @property
    def fields(self) -> list[str]:
        """The names that `field` takes."""
        return self._engine.fields

    @property
    def species(self) -> list[str]:
        """The names that `particles` takes."""
        return self._engine.species

    @property
    def summary(self) -> dict[str, Any]:
        """What `summary.json` holds: the resolved settings, the layers, the build and timings."""
        with entered():
            return dict(json.loads(self._engine.summary()))

    def step(self, n: int = 1) -> None:
        """Takes n steps, and writes what is due. Without a window they may pass the deck's end."""
        end = self.steps_done + operator.index(n)
        if n < 0:
            raise InputError(f"cannot take {n} steps")
        if end > self.steps and self._engine.has_window:
            raise InputError(
                f"step {end} is past the deck's end at {self.steps}, up to which "
                "the window's way was checked; raise time.steps"
            )
        self._advance(end, lambda: None, 0, heed_clock=False)

    def run(
        self,
        callback: Callable[[Simulation], object] | None = None,
        every: int = 1,
        *,
        progress: bool | None = None,
    ) -> None:
        """Steps to the deck's end, or until `checkpoint.wall_time` is up.

        Ctrl-C finishes a step, writes a checkpoint if there is an output folder, and raises
        KeyboardInterrupt. After that, or after an exception in the callback, the run can go on.
        SIGUSR1 and SIGTERM do the same, and raise SystemExit.

        Args:
            callback: Is given this simulation at each step that is a multiple of `every`.
            every: The steps between two calls.
            progress: Whether to show a bar; by default in a terminal or a notebook.
        """
        from tqdm.auto import tqdm

        if operator.index(every) < 1:
            raise InputError(f"every is {every}; it must be at least 1")
        if callback is not None and not callable(callback):
            raise TypeError("run takes a function to call back; for a number of steps, use step")
        if self._engine.wants_output and self.output is None and self.rank == 0:
            warnings.warn(
                "the deck asks for dumps, probes or checkpoints, but without "
                "output=FOLDER nothing is written",
                DeckWarning,
                stacklevel=2,
            )
        hidden = True if self.rank > 0 else None if progress is None else not progress
        with tqdm(initial=self.steps_done, total=self.steps, unit="step", disable=hidden) as bar:

            def arrive() -> None:
                bar.update(self.steps_done - bar.n)
                if callback is not None and self.steps_done % every == 0:
                    callback(self)

            self._advance(self.steps, arrive, 0 if callback is None else every, heed_clock=True)

    def _advance(self, end: int, arrive: Callable[[], None], every: int, heed_clock: bool) -> None:
        engine = self._engine
        call = f"the steps up to {end}"
        with Interruption() as interruption:
            while True:
                with entered():
                    worst = engine.agree(call, int(interruption.asked))
                    if worst == FAILED:
                        raise RuntimeError("the callback has failed on another rank")
                    if worst != GO_ON:
                        engine.stop()
                        raise exception_for(worst)
                    if engine.step >= end:
                        break
                    if heed_clock and engine.out_of_time():
                        return engine.stop()
                    left = end - engine.step
                    engine.advance(min(left, every - engine.step % every) if every else left)
                try:
                    arrive()
                except BaseException:
                    with entered(), contextlib.suppress(RuntimeError):
                        engine.agree(call, FAILED)
                    raise
        if interruption.asked not in (GO_ON, signal.SIGUSR1):
            raise exception_for(interruption.asked)
        return None

    def checkpoint(self, folder: PathLike | None = None, *, overwrite: bool = False) -> Path:
        """Saves all state, by default in the output folder, and returns what `restart` takes.

        A folder with another run's results is refused, unless `overwrite` lets them be removed.
        """
        into = absolute(folder) or self._engine.folder
        if not into:
            raise InputError("this simulation has no output folder; name one for the checkpoint")
        with entered():
            self._engine.agree("checkpoint()", GO_ON)
            self._engine.checkpoint(into, bool(overwrite))
        return Path(into)

    def field(self, name: str) -> Field:
        """A copy of all physical cells of a field, as a dump holds them, on every rank."""
        with entered():
            self._engine.agree(f"field({name!r})", GO_ON)
            return field_of(self._engine, name, self._engine.field(name))

    def view(self, name: str) -> View:
        """One of the solver's own arrays, to write to or to use without a copy.

        These are the components of E and of B, which is half a step behind, both without the
        background; and "A.real", "A.imag", "A_before.real" and "A_before.imag".
        """
        return View(self._engine, name)

    def particles(self, species: str) -> dict[str, NDArray[Any]]:
        """A copy of this rank's particles: x, y, z, ux, uy, uz, weight, charge, mass and id."""
        with entered():
            columns = self._engine.particles(species)
        return {**columns, "id": columns["id"].astype(np.uint64)}

    def scalars(self) -> dict[str, float]:
        """The row that `scalars.csv` would get now."""
        with entered():
            self._engine.agree("scalars()", GO_ON)
            return {"step": self.steps_done, "time": self.time, **dict(self._engine.scalars())}

    def close(self) -> None:
        """Frees the memory, once no array from a view needs it."""
        with entered():
            self._engine.close()

    def __enter__(self) -> Simulation:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<anechoic.Simulation at step {self.steps_done} of {self.steps}>"
