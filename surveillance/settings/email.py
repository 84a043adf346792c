"""Where mail goes, and how."""

import re
from typing import Literal, Self

from pydantic import Field, field_validator, model_validator

from surveillance.core.messages import Message
from surveillance.core.options import Options
from surveillance.settings.names import Address, Addresses

USUAL_PORTS = {"starttls": 587, "tls": 465, "none": 25}
_VARIABLE = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")


class Email(Options):
    host: str = Field(min_length=1, description="The SMTP server.")
    port: int | None = Field(None, ge=1, le=65535, description="By default 587 for starttls, 465 for tls, else 25.")
    security: Literal["starttls", "tls", "none"] = Field("starttls", description="Certificates are checked.")
    ca_file: str | None = Field(None, description="The PEM file of a private certificate authority, by its full path.")
    sender: Address = Field(alias="from", description="The address that mail comes from.")
    to: Addresses = Field(min_length=1, description="Who gets the whole bulletin, and word of any failure.")
    user: str | None = Field(None, description="The name to log in with.")
    password_env: str | None = Field(None, description="The environment variable that holds the password.")
    timeout_seconds: float = Field(30, gt=0, le=600, description="How long to wait for each of the server's answers.")
    retry_days: int = Field(5, ge=1, le=365, description="A mail that cannot be sent is given up after so many days.")
    all_clear: Literal["daily", "weekly", "off"] = Field("daily", description="How often a quiet night is mailed.")

    @model_validator(mode="before")
    @classmethod
    def _no_password_here(cls, given: object) -> object:
        if isinstance(given, dict) and "password" in given:
            raise ValueError(
                Message(
                    "mail_password_in_settings",
                    'a password is not kept here. Name the variable that holds it with "password_env".',
                )
            )
        return given

    @field_validator("password_env", mode="before")
    @classmethod
    def _names_a_variable(cls, name: object) -> object:
        """The refusal does not quote the value, which may be the password itself."""
        if name is None or (isinstance(name, str) and _VARIABLE.fullmatch(name)):
            return name
        raise ValueError(
            Message(
                "mail_not_a_variable",
                'this is the name of an environment variable, such as "SMTP_PASSWORD", not the password.',
            )
        )

    @model_validator(mode="after")
    def _login_is_whole(self) -> Self:
        if (self.user is None) != (self.password_env is None):
            raise ValueError(Message("mail_login_incomplete", '"user" and "password_env" go together.'))
        return self

    @property
    def server(self) -> tuple[str, int]:
        return self.host, self.port or USUAL_PORTS[self.security]
