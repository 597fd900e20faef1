"""The errors a user can act on. Their text is shown as it is, with no traceback."""


class InputError(ValueError):
    """A file or setting cannot be used. The message says where, why and what to do."""


class LimitError(InputError):
    """An input is past one of the stated size limits."""


class SettingError(InputError):
    """A setting cannot be used. `name` lets a form show the message beside its field."""

    def __init__(self, message: str, name: str | None = None) -> None:
        super().__init__(message)
        self.name = name
