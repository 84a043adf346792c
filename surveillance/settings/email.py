"""Where mail goes, and how."""

from typing import Literal

from pydantic import Field

from surveillance.methods.options import Options
from surveillance.settings.names import Address, Addresses


class Email(Options):
    host: str = Field(description="The SMTP server.")
    port: int | None = Field(None, ge=1, le=65535, description="By default 587 for starttls, 465 for tls, else 25.")
    security: Literal["starttls", "tls", "none"] = Field("starttls", description="Certificates are checked.")
    sender: Address = Field(alias="from", description="The address that mail comes from.")
    to: Addresses = Field(description="Who gets the whole bulletin, and word of any failure.")
    user: str | None = Field(None, description="The name to log in with.")
    password_env: str | None = Field(None, description="The environment variable that holds the password.")
    all_clear: Literal["daily", "weekly", "off"] = Field("daily", description="How often a quiet night is mailed.")
