"""Doubts: what may be wrong with a file that is loaded all the same. A person sees each as a warning."""

from dataclasses import dataclass

from surveillance.core.messages import Message


@dataclass(frozen=True)
class Doubt:
    """Neither message names the file: whoever shows them does."""

    message: Message
    """For the person loading. It may quote the file."""
    summary: Message
    """For mail and logs. It quotes no record's values."""

    @classmethod
    def plain(cls, message: Message) -> "Doubt":
        """A doubt whose words quote no record, and so serve for both."""
        return cls(message, message)
