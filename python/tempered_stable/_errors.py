"""The exceptions and the warning."""


class Error(Exception):
    """Why there is no value.

    `input` is the keyword at fault, if one is. `kind` is `invalid-input`, `invalid-option`,
    `unsupported`, `too-costly` or `inaccurate`.
    """

    def __init__(self, message: str, input: str | None = None, kind: str = "invalid-input") -> None:
        super().__init__(message)
        self.input = input
        self.kind = kind


class InputError(Error, ValueError):
    """An input or an option is missing, unknown, unreadable or out of range."""


class Refusal(Error):
    """The inputs are valid, but the value does not exist or cannot be had as it was asked for."""


class InputWarning(UserWarning):
    """Something about a table that may surprise, such as a column read under another name."""
