"""Holds back the signals that ask for a stop, so that all ranks can stop at the same step."""

import signal
import threading
from types import FrameType

_warned = False


def _is_default(number: signal.Signals, default: object) -> bool:
    """Whether this thread may set a signal's handler, and the script has set none."""
    return (
        threading.current_thread() is threading.main_thread()
        and signal.getsignal(number) is default
    )


def _note_warning(number: int, frame: FrameType | None) -> None:
    global _warned
    _warned = True


def heed_batch_system() -> None:
    """From now on SIGUSR1 stops a simulation at its next step, and no longer kills."""
    if _is_default(signal.SIGUSR1, signal.SIG_DFL):
        signal.signal(signal.SIGUSR1, _note_warning)


class Interruption:
    """While it is entered, a first Ctrl-C or SIGTERM is only noted."""

    def __init__(self) -> None:
        self._noted = 0
        defaults = {signal.SIGINT: signal.default_int_handler, signal.SIGTERM: signal.SIG_DFL}
        self._ours = {number: one for number, one in defaults.items() if _is_default(number, one)}

    @property
    def asked(self) -> int:
        """The number of the signal that has asked for a stop, or 0."""
        return self._noted or (signal.SIGUSR1 if _warned else 0)

    def __enter__(self) -> "Interruption":
        for number in self._ours:
            signal.signal(number, self._note)
        return self

    def __exit__(self, *error: object) -> None:
        for number, default in self._ours.items():
            signal.signal(number, default)  # type: ignore[arg-type]

    def _note(self, number: int, frame: FrameType | None) -> None:
        if self._noted and number == signal.SIGINT:
            raise KeyboardInterrupt
        self._noted = number


def exception_for(number: int) -> BaseException:
    """What ends a script, once the simulation has stopped for a signal."""
    global _warned
    _warned = False
    if number == signal.SIGINT:
        return KeyboardInterrupt()
    return SystemExit(0 if number == signal.SIGUSR1 else 128 + number)
