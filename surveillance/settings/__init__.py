"""surveillance.toml, read and checked."""

from surveillance.settings.names import condition_key
from surveillance.settings.site import Settings, read_night_settings, read_settings

__all__ = ["Settings", "condition_key", "read_night_settings", "read_settings"]
