"""Settings, from the environment or a .env file in the working folder."""

import re
from pathlib import Path
from typing import Annotated, Literal
from urllib.parse import urlsplit

from platformdirs import user_data_path
from pydantic import AfterValidator, BeforeValidator, Field, SecretStr, ValidationError
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from tariffs.catalogue import Catalogue
from tariffs.files import encoding_of, explain, read_bytes
from tariffs.literals import read_number
from tariffs.problems import Problem, at_key, excerpt

PREFIX = "FERNWAERME_"
ENV_FILE = Path(".env")
EVERY_NETWORK = "*"
_DATA = user_data_path("fernwaerme-bot", appauthor=False)


def _listed(raw: object) -> object:
    return re.findall(r"[^\s,;\[\]\"']+", raw) if isinstance(raw, str) else raw


def _address(text: str) -> str:
    if text and not re.fullmatch(r"[^\s@<>,;=]+@[^\s@<>,;=]+", text):
        raise Problem("«{text}» is not an e-mail address.", text=excerpt(text))
    return text


def _addresses(raw: object) -> object:
    """`werk@example.org`, or `rafz=a@example.org, endingen=b@example.org`."""
    if not isinstance(raw, str):
        return raw
    entries = re.findall(r"(?:([^\s,;=@]+)\s*=\s*)?([^\s,;]+)", raw)
    addresses = {network or EVERY_NETWORK: _address(address) for network, address in entries}
    if len(addresses) < len(entries):
        raise Problem("Give one address per network: network=address, network=address")
    return addresses


def _url(text: str) -> str:
    try:
        parts = urlsplit(text)
        valid = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        valid = False
    if text and not valid:
        raise Problem("Must be an address that begins with http:// or https://.")
    return text


def _secret(secret: SecretStr | None) -> SecretStr | None:
    if secret and not re.fullmatch(r"[A-Za-z0-9_-]{1,256}", secret.get_secret_value()):
        raise Problem("May have letters, digits, _ and - only, 256 at most.")
    return secret


def _fraction(raw: object) -> object:
    return read_number(raw) if isinstance(raw, str) else raw


_Lower = BeforeValidator(lambda raw: raw.strip().lower() if isinstance(raw, str) else raw)
_Path = Annotated[Path, AfterValidator(Path.expanduser)]
_Port = Annotated[int, Field(ge=1, le=65535)]


class Settings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix=PREFIX, env_ignore_empty=True, extra="ignore", str_strip_whitespace=True
    )

    token: SecretStr | None = None
    db: _Path = _DATA / "fernwaerme.sqlite3"
    tariffs: _Path = _DATA / "tariffs"
    networks: Annotated[list[str], NoDecode, BeforeValidator(_listed)] = []
    api_url: Annotated[str, AfterValidator(_url)] = "https://api.telegram.org"
    messages_per_second: Annotated[float, BeforeValidator(_fraction), Field(ge=0, le=1000)] = 30
    language: Annotated[Literal["de", "fr", "it", "en"], _Lower] = "de"

    operator_name: str = Field("", max_length=200)
    operator_contact: str = Field("", max_length=300)
    keep_forms_days: int = Field(30, ge=1, le=3650)
    keep_inquiries_months: int = Field(24, ge=1, le=600)

    smtp_host: str = ""
    smtp_port: _Port | None = None
    smtp_security: Annotated[Literal["starttls", "tls", "none"], _Lower] = "starttls"
    smtp_user: str = ""
    smtp_password: SecretStr | None = None
    mail_from: Annotated[str, AfterValidator(_address)] = ""
    mail_to: Annotated[dict[str, str], NoDecode, BeforeValidator(_addresses)] = {}

    webhook_url: Annotated[str, AfterValidator(_url)] = ""
    webhook_secret: Annotated[SecretStr | None, AfterValidator(_secret)] = None
    webhook_host: str = "127.0.0.1"
    webhook_port: _Port = 8080
    health_host: str = "127.0.0.1"
    health_port: _Port | None = None

    def served(self, catalogue: Catalogue) -> list[str]:
        """The ids of the networks that this bot serves."""
        if not self.networks or self.networks == ["all"]:
            return catalogue.networks
        with at_key(f"{PREFIX}NETWORKS"):
            return list(dict.fromkeys(map(catalogue.network_id, self.networks)))

    def mail_address(self, network: str) -> str | None:
        """Where a network's inquiries are mailed to, if anywhere."""
        address = self.mail_to.get(network) or self.mail_to.get(EVERY_NETWORK)
        return address if self.smtp_host else None


def env_file_encoding() -> str | None:
    if not ENV_FILE.is_file():
        return None
    content = read_bytes(ENV_FILE)
    with at_key(str(ENV_FILE)):
        return encoding_of(content)


def load_settings() -> Settings:
    try:
        return Settings(_env_file=ENV_FILE, _env_file_encoding=env_file_encoding())
    except ValidationError as failure:
        error = failure.errors()[0]
        raise explain(Settings, error).at(f"{PREFIX}{error['loc'][0]}".upper()) from None
