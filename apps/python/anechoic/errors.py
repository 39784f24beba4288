"""What the package raises, beside RuntimeError for a failure while running."""


class InputError(ValueError):
    """A mistake in a deck, an argument or a folder. Nothing has been changed."""


class DeckWarning(UserWarning):
    """The run goes on, but may not be what was meant."""
