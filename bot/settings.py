"""Settings, from the environment or a .env file in the working folder."""

import io
import os
import re
from collections.abc import Iterator
from difflib import get_close_matches
from ipaddress import ip_network
from pathlib import Path
from typing import Annotated, Literal
from urllib.parse import urlsplit

from dotenv.parser import parse_stream
from platformdirs import user_data_path
from pydantic import AfterValidator, BeforeValidator, Field, SecretStr, ValidationError
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from tariffs.catalogue import Catalogue
from tariffs.files import encoding_of, explain, read_bytes
from tariffs.literals import read_number
from tariffs.problems import Phrase, Problem, at_key, excerpt, unknown_name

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


def _origin(url: str) -> str:
    if (parts := urlsplit(url)).path.strip("/") or parts.query or parts.fragment:
        raise Problem("Must be an address without a path, such as https://waerme.example.org.")
    return url.rstrip("/")


def _ranges(entries: list[str]) -> list[str]:
    try:
        return [str(ip_network(entry, strict=False)) for entry in entries if entry != "none"]
    except ValueError:
        raise Problem("Must be IP addresses or ranges, separated by commas, or none.") from None


def _colour(text: str) -> str:
    if not (found := re.fullmatch(r"#?((?:[0-9a-f]{3}){1,2})", text.lower())):
        raise Problem(
            "«{text}» will not do here. Write it like {example}.",
            text=excerpt(text),
            example="1d4058",
        )
    return "#" + (found[1] if len(found[1]) == 6 else "".join(2 * digit for digit in found[1]))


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
    operator_logo: _Path | None = None
    operator_colour: Annotated[str, AfterValidator(_colour)] = "#1d4058"
    remind_days: int = Field(3, ge=0, le=250)
    remind_offer_days: int = Field(7, ge=0, le=365)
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
    web_host: str = "127.0.0.1"
    web_port: _Port | None = None
    web_url: Annotated[str, AfterValidator(_url), AfterValidator(_origin)] = ""
    web_proxies: Annotated[
        list[str], NoDecode, BeforeValidator(_listed), AfterValidator(_ranges)
    ] = ["127.0.0.1", "::1"]
    web_limits: Annotated[float, BeforeValidator(_fraction), Field(gt=0, le=10_000)] = 1
    health_host: str = "127.0.0.1"
    health_port: _Port | None = None

    def served(self, catalogue: Catalogue) -> list[str]:
        """The ids of the networks that this bot serves."""
        if not self.networks or self.networks == ["all"]:
            return catalogue.networks
        with at_key(f"{PREFIX}NETWORKS"):
            return list(dict.fromkeys(map(catalogue.network_id, self.networks)))

    @property
    def web_address(self) -> str:
        host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(self.web_host, self.web_host)
        return self.web_url or f"http://{f'[{host}]' if ':' in host else host}:{self.web_port}"

    @property
    def mails_owners_from(self) -> str | None:
        """The sender of e-mails to owners, if they get any."""
        user = self.smtp_user if "@" in self.smtp_user else ""
        sender = self.mail_from or user or next(iter(self.mail_to.values()), None)
        return sender if self.smtp_host else None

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


def _misnamed(name: str, *, in_file: bool) -> Problem | None:
    """The environment is shared with other programs, so there the prefix must be near ours."""
    fields = [field.upper() for field in Settings.model_fields]
    name = name.upper()
    if name in (PREFIX + field for field in fields):
        return None
    plain = re.sub(r"[^A-Z]+", "_", re.sub("Ä|A\u0308", "AE", name)).strip("_")
    heads = [plain.partition("_")[0], plain[: len(PREFIX) - 1]]
    ours = "FERNWAERME" in plain or get_close_matches("FERNWAERME", heads, cutoff=0.75)
    same_end = [field for field in fields if f"_{plain}".endswith(f"_{field}")]
    if not ours and not (in_file and (same_end or get_close_matches(plain, fields, cutoff=0.8))):
        return None
    if near := same_end or get_close_matches(plain, fields, cutoff=0.8):
        meant = PREFIX + near[0]
        return Problem(
            "«{name}» is unknown. Did you mean «{near}»?", name=excerpt(name), near=meant
        )
    return unknown_name(name, [PREFIX + field for field in fields])


def setting_slips() -> Iterator[Phrase]:
    """What was meant as a setting and has no effect. Values may be secret, and are never shown."""
    for name in sorted(os.environ):
        if problem := _misnamed(name, in_file=False):
            yield problem
    text = ENV_FILE.read_text(encoding) if (encoding := env_file_encoding()) else ""
    given: set[str] = set()
    for key, value, (written, first), failed in parse_stream(io.StringIO(text)):
        line = first + written.removesuffix(written.lstrip()).count("\n")
        if key is None and not failed:
            continue
        name = (key or "").upper()
        # A quote that is left open swallows the lines up to the next quote.
        if not re.fullmatch(r"[\w.-]+", name) or value is None or f"\n{PREFIX}" in value:
            problem = Problem("Cannot be read. Write NAME=value, and close any quotes.")
        elif name in given and name.startswith(PREFIX):
            problem = Problem("{name} is set twice; this line counts.", name=excerpt(name))
        else:
            given |= {name} if value else set()
            problem = _misnamed(name, in_file=True)
        if problem:
            yield Phrase("{file}, line {n}: {cause}", file=ENV_FILE, n=str(line), cause=problem)


def load_settings() -> Settings:
    try:
        return Settings(_env_file=ENV_FILE, _env_file_encoding=env_file_encoding())
    except ValidationError as failure:
        error = failure.errors()[0]
        raise explain(Settings, error).at(f"{PREFIX}{error['loc'][0]}".upper()) from None
