"""surveillance.toml, read and checked."""

from surveillance.settings.names import condition_key
from surveillance.settings.reading import read_settings, read_sound_settings
from surveillance.settings.site import Settings

__all__ = ["Settings", "condition_key", "read_settings", "read_sound_settings"]
