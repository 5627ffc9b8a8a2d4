"""The exceptions, and the program's messages in Python's terms."""

import re

# Text in backticks or quotes is the user's own, and a flag within it stays as it is.
_FLAG = re.compile(r"`[^`]*`|(?<!\S)'[^']*'|(?<![\w-])--([A-Za-z][\w-]*)")

# The engine's complaint about one option starts with its name.
_OPTION = re.compile(r"(?:unknown )?(digits|method|terms|backend|summation|tolerance|[ar]tol)\b")


def reword(message: str) -> str:
    """The message with each flag as its keyword: `--alpha-p` becomes `alpha_p`."""
    return _FLAG.sub(lambda found: found[1].replace("-", "_") if found[1] else found[0], message)


class Error(Exception):
    """Why there is no value.

    `input` is the keyword at fault, if one is. `kind` is `invalid-input`, `invalid-option`,
    `unsupported`, `too-costly` or `inaccurate`.
    """

    def __init__(self, message: str, input: str | None = None, kind: str = "invalid-input") -> None:
        super().__init__(reword(message))
        if input is None and kind.startswith("invalid") and (option := _OPTION.match(message)):
            input, kind = option[1], "invalid-option"
        self.input = input
        self.kind = kind


class InputError(Error, ValueError):
    """An input or an option is missing, unknown, unreadable or out of range."""


class Refusal(Error):
    """The inputs are valid, but the value does not exist or cannot be had as it was asked for."""


class CommandError(InputError):
    """What ends the program with status 2. The input is the flag that the message is about."""

    def __init__(self, message: str) -> None:
        # The parser of flags quotes them, and goes on to the program's usage.
        if message.startswith("error: "):
            message = " ".join(message.removeprefix("error: ").split("\n\n")[0].split())
            message = re.sub(r"'(--[\w-]+)[^']*'", r"\1", message)
        flag = re.search(
            r"(?:^(?!\S+ and )|(?:' for|required for|argument|; pass) )--([\w-]+)", message
        )
        super().__init__(message, flag[1].replace("-", "_") if flag else None)


class InputWarning(UserWarning):
    """Something about a table that may surprise, such as a column read under another name."""
