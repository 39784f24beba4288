"""The way into the compiled engine, which takes one call at a time."""

import atexit
import functools
import importlib
import sys
import threading
import warnings
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from .errors import DeckWarning

_lock = threading.RLock()
_occupied = False
# What has to be closed when the script ends, so that other ranks do not wait for it.
open_simulations: weakref.WeakSet[Any] = weakref.WeakSet()


@functools.cache
def _load() -> Any:
    try:
        engine = importlib.import_module("._engine", __package__)
    except ModuleNotFoundError as error:
        raise ImportError(
            "this copy of anechoic only reads and plots; install it with pip to simulate"
        ) from error

    @atexit.register
    def leave_the_other_ranks() -> None:
        if hasattr(sys, "last_value") and not hasattr(sys, "ps1"):
            sys.stdout.flush()
            sys.stderr.flush()
            engine.abort_other_ranks()
        for simulation in list(open_simulations):
            simulation.close()
        engine.finish_agreements()

    return engine


@contextmanager
def entered() -> Iterator[Any]:
    """Gives the engine's module, and afterwards issues its warnings. Other threads wait."""
    global _occupied
    engine = _load()
    with _lock:
        if _occupied:
            raise RuntimeError("a function in a deck cannot call a simulation; use a callback")
        try:
            _occupied = True
            yield engine
        finally:
            _occupied = False
            messages = engine.take_warnings()
    for message in messages:
        warnings.warn(message, DeckWarning, stacklevel=4)
