"""What every step of a night is given."""

from dataclasses import dataclass
from datetime import date

from surveillance.core.layout import Layout
from surveillance.settings import Settings


@dataclass(frozen=True)
class Context:
    layout: Layout
    settings: Settings
    run_id: int
    as_of: date
    rehearsal: bool
    email: bool
    """Whether mail is sent, or only saved."""
    resend: bool
