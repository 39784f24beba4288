"""The way into the compiled engine, which takes one call at a time."""

import atexit
import functools
import importlib
import signal
import sys
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any

from .errors import DeckWarning

_lock = threading.RLock()
_occupied = False


@functools.cache
def _load() -> Any:
    try:
        engine = importlib.import_module("._engine", __package__)
    except ModuleNotFoundError as error:
        raise ImportError(
            "this copy of anechoic only reads and plots; install it with pip to simulate"
        ) from error

    @atexit.register
    def end_ranks_after_an_exception() -> None:
        if hasattr(sys, "last_value") and not hasattr(sys, "ps1"):
            sys.stdout.flush()
            sys.stderr.flush()
            engine.abort_other_ranks()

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


class Interruption:
    """Holds back a first Ctrl-C, so that all ranks can stop at the same step."""

    def __init__(self) -> None:
        self.asked = False
        self._ours = (
            threading.current_thread() is threading.main_thread()
            and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        )

    def __enter__(self) -> "Interruption":
        if self._ours:
            signal.signal(signal.SIGINT, self._note)
        return self

    def __exit__(self, *error: object) -> None:
        if self._ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)

    def _note(self, number: int, frame: FrameType | None) -> None:
        if self.asked:
            raise KeyboardInterrupt
        self.asked = True
