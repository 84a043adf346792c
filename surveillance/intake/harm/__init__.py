"""Files that would do harm to what is stored, though each of their rows is good.

A file is judged by what storing it has changed, before that is committed. So only the rows that left or came are
read, and a first load is not looked at. To add a sort of harm, write a check on a Change, and add it to _CHECKS.
"""

from surveillance.intake.harm import blanking, doubling, takeover, withdrawal
from surveillance.intake.harm.change import Change, Harm

__all__ = ["Change", "Harm", "HarmError", "harm_in"]

# Under the names by which a feed can allow them.
_CHECKS = {
    "takeover": takeover.check,
    "blanking": blanking.check,
    "doubling": doubling.check,
    "withdrawal": withdrawal.check,
}


class HarmError(Exception):
    """Calls off a load that nobody is watching."""

    def __init__(self, harms: list[Harm]) -> None:
        super().__init__()
        self.harms = harms


def harm_in(change: Change) -> list[Harm]:
    harms = []
    for name, check in _CHECKS.items():
        if name not in change.file.feed.allow:
            harms += check(change)
    return harms
