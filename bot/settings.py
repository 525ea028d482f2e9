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

from dotenv.parser import Binding, parse_stream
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
_DATA_FOLDER = user_data_path("fernwaerme-bot", appauthor=False)
_LOOPBACK_OF_WILDCARD = {"0.0.0.0": "127.0.0.1", "::": "::1"}
# How alike two names must be, from 0 to 1, for one to count as a misspelling of the other.
_PREFIX_SIMILARITY = 0.75
_FIELD_SIMILARITY = 0.8


def _split_list(raw: object) -> object:
    """Read a list of names, however they are separated, quoted or bracketed."""
    return re.findall(r"[^\s,;\[\]\"']+", raw) if isinstance(raw, str) else raw


def _check_mail_address(text: str) -> str:
    if text and not re.fullmatch(r"[^\s@<>,;=]+@[^\s@<>,;=]+", text):
        raise Problem("«{text}» is not an e-mail address.", text=excerpt(text))
    return text


def _read_mail_addresses(raw: object) -> object:
    """Read e-mail addresses by network. One that names no network is for all the others.

    For example: `werk@example.org`, or `rafz=a@example.org, endingen=b@example.org`.
    """
    if not isinstance(raw, str):
        return raw
    entries = re.findall(r"(?:([^\s,;=@]+)\s*=\s*)?([^\s,;]+)", raw)
    addresses = {
        network or EVERY_NETWORK: _check_mail_address(address) for network, address in entries
    }
    if len(addresses) < len(entries):
        raise Problem("Give one address per network: network=address, network=address")
    return addresses


def _check_url(text: str) -> str:
    try:
        parts = urlsplit(text)
        valid = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        valid = False
    if text and not valid:
        raise Problem("Must be an address that begins with http:// or https://.")
    return text


def _read_origin(url: str) -> str:
    parts = urlsplit(url)
    if parts.path.strip("/") or parts.query or parts.fragment:
        raise Problem("Must be an address without a path, such as https://waerme.example.org.")
    return url.rstrip("/")


def _read_ip_ranges(entries: list[str]) -> list[str]:
    try:
        return [str(ip_network(entry, strict=False)) for entry in entries if entry != "none"]
    except ValueError:
        raise Problem("Must be IP addresses or ranges, separated by commas, or none.") from None


def _read_colour(text: str) -> str:
    """Read a colour of three or six hexadecimal digits, and return it as #rrggbb."""
    digits = text.lower().removeprefix("#")
    if re.fullmatch(r"[0-9a-f]{3}", digits):
        digits = "".join(digit + digit for digit in digits)
    if not re.fullmatch(r"[0-9a-f]{6}", digits):
        raise Problem(
            "«{text}» will not do here. Write it like {example}.",
            text=excerpt(text),
            example="1d4058",
        )
    return f"#{digits}"


def _check_webhook_secret(secret: SecretStr | None) -> SecretStr | None:
    if secret and not re.fullmatch(r"[A-Za-z0-9_-]{1,256}", secret.get_secret_value()):
        raise Problem("May have letters, digits, _ and - only, 256 at most.")
    return secret


def _read_number(raw: object) -> object:
    return read_number(raw) if isinstance(raw, str) else raw


def _lower_case(raw: object) -> object:
    return raw.strip().lower() if isinstance(raw, str) else raw


_AnyCase = BeforeValidator(_lower_case)
_List = Annotated[list[str], NoDecode, BeforeValidator(_split_list)]
_Number = Annotated[float, BeforeValidator(_read_number)]
_Path = Annotated[Path, AfterValidator(Path.expanduser)]
_Port = Annotated[int, Field(ge=1, le=65535)]
_Url = Annotated[str, AfterValidator(_check_url)]


class Settings(BaseSettings):
    """Each field is read from FERNWAERME_ and its name. docs/reference.md explains them all."""

    model_config = SettingsConfigDict(
        env_prefix=PREFIX, env_ignore_empty=True, extra="ignore", str_strip_whitespace=True
    )

    token: SecretStr | None = None
    db: _Path = _DATA_FOLDER / "fernwaerme.sqlite3"
    tariffs: _Path = _DATA_FOLDER / "tariffs"
    networks: _List = []
    api_url: _Url = "https://api.telegram.org"
    messages_per_second: Annotated[_Number, Field(ge=0, le=1000)] = 30
    language: Annotated[Literal["de", "fr", "it", "en"], _AnyCase] = "de"

    operator_name: str = Field("", max_length=200)
    operator_contact: str = Field("", max_length=300)
    operator_logo: _Path | None = None
    operator_colour: Annotated[str, AfterValidator(_read_colour)] = "#1d4058"
    envelope_window: Annotated[Literal["right", "left"], _AnyCase] = "right"
    remind_days: int = Field(3, ge=0, le=250)
    remind_offer_days: int = Field(7, ge=0, le=365)
    keep_forms_days: int = Field(30, ge=1, le=3650)
    keep_inquiries_months: int = Field(24, ge=1, le=600)

    smtp_host: str = ""
    smtp_port: _Port | None = None
    smtp_security: Annotated[Literal["starttls", "tls", "none"], _AnyCase] = "starttls"
    smtp_user: str = ""
    smtp_password: SecretStr | None = None
    mail_from: Annotated[str, AfterValidator(_check_mail_address)] = ""
    mail_to: Annotated[dict[str, str], NoDecode, BeforeValidator(_read_mail_addresses)] = {}

    webhook_url: _Url = ""
    webhook_secret: Annotated[SecretStr | None, AfterValidator(_check_webhook_secret)] = None
    webhook_host: str = "127.0.0.1"
    webhook_port: _Port = 8080
    web_host: str = "127.0.0.1"
    web_port: _Port | None = None
    web_url: Annotated[_Url, AfterValidator(_read_origin)] = ""
    web_proxies: Annotated[_List, AfterValidator(_read_ip_ranges)] = ["127.0.0.1", "::1"]
    web_limits: Annotated[_Number, Field(gt=0, le=10_000)] = 1
    health_host: str = "127.0.0.1"
    health_port: _Port | None = None

    def served(self, catalogue: Catalogue) -> list[str]:
        """Return the ids of the networks that this bot serves. An unknown name is a Problem."""
        if not self.networks or self.networks == ["all"]:
            return catalogue.networks
        with at_key(f"{PREFIX}NETWORKS"):
            return list(dict.fromkeys(map(catalogue.network_id, self.networks)))

    @property
    def uses_telegram(self) -> bool:
        """Whether the bot needs Telegram. Only a web site can run without a token."""
        return bool(self.token) or not self.web_port

    @property
    def web_address(self) -> str:
        """The address that links to the web site begin with."""
        if self.web_url:
            return self.web_url
        host = _LOOPBACK_OF_WILDCARD.get(self.web_host, self.web_host)
        if ":" in host:  # IPv6
            host = f"[{host}]"
        return f"http://{host}:{self.web_port}"

    @property
    def mail_sender(self) -> str | None:
        """The sender of e-mails, if the settings name one: by itself, or as the login."""
        if self.mail_from:
            return self.mail_from
        return self.smtp_user if "@" in self.smtp_user else None

    @property
    def mails_owners_from(self) -> str | None:
        """The sender of e-mails to owners, or None if they get none."""
        if not self.smtp_host:
            return None
        return self.mail_sender or next(iter(self.mail_to.values()), None)

    def mail_address(self, network: str) -> str | None:
        """Return the address that a network's inquiries are mailed to, if there is one."""
        if not self.smtp_host:
            return None
        return self.mail_to.get(network) or self.mail_to.get(EVERY_NETWORK)


def load_settings() -> Settings:
    """Read the settings. The first invalid one is raised as a Problem that names it."""
    try:
        return Settings(_env_file=ENV_FILE, _env_file_encoding=_env_file_encoding())
    except ValidationError as failure:
        error = failure.errors()[0]
        name = f"{PREFIX}{error['loc'][0]}".upper()
        raise explain(Settings, error).at(name) from None


def _env_file_encoding() -> str | None:
    """Return the encoding of the .env file, or None if there is no such file."""
    if not ENV_FILE.is_file():
        return None
    content = read_bytes(ENV_FILE)
    with at_key(str(ENV_FILE)):
        return encoding_of(content)


def setting_slips() -> Iterator[Phrase]:
    """Yield a warning for each thing that was meant as a setting and has no effect.

    Values may be secret, and are never shown.
    """
    for name in sorted(os.environ):
        if problem := _misnamed(name, in_file=False):
            yield problem
    if encoding := _env_file_encoding():
        yield from _slips_in_env_file(ENV_FILE.read_text(encoding))


def _slips_in_env_file(text: str) -> Iterator[Phrase]:
    already_set: set[str] = set()
    for entry in parse_stream(io.StringIO(text)):
        if entry.key is None and not entry.error:  # a comment, or blank lines
            continue
        name = (entry.key or "").upper()
        problem: Problem | None
        if not _is_readable(name, entry.value):
            problem = Problem("Cannot be read. Write NAME=value, and close any quotes.")
        elif name in already_set and name.startswith(PREFIX):
            problem = Problem("{name} is set twice; this line counts.", name=excerpt(name))
        else:
            if entry.value:
                already_set.add(name)
            problem = _misnamed(name, in_file=True)
        if problem:
            line = str(_line_number(entry))
            yield Phrase("{file}, line {n}: {cause}", file=ENV_FILE, n=line, cause=problem)


def _is_readable(name: str, value: str | None) -> bool:
    if value is None or not re.fullmatch(r"[\w.-]+", name):
        return False
    # A quote that is left open swallows the lines up to the next quote.
    return f"\n{PREFIX}" not in value


def _line_number(entry: Binding) -> int:
    """Return the line of an entry's name. The parser counts the blank lines above as part of it."""
    written = entry.original.string
    leading_space = written.removesuffix(written.lstrip())
    return entry.original.line + leading_space.count("\n")


def _misnamed(name: str, *, in_file: bool) -> Problem | None:
    """Return a Problem if a variable seems to be meant as a setting, but names none.

    The environment is shared with other programs, so there a name counts only if its prefix is
    close to ours. In the .env file, it is enough that it resembles a setting.
    """
    fields = [field.upper() for field in Settings.model_fields]
    known = [PREFIX + field for field in fields]
    name = name.upper()
    if name in known:
        return None
    normalised = re.sub(r"[^A-Z]+", "_", re.sub("Ä|A\u0308", "AE", name)).strip("_")
    if not in_file and not _has_our_prefix(normalised):
        return None
    if field := _similar_field(normalised, fields):
        return Problem(
            "«{name}» is unknown. Did you mean «{near}»?", name=excerpt(name), near=PREFIX + field
        )
    return unknown_name(name, known) if _has_our_prefix(normalised) else None


def _has_our_prefix(name: str) -> bool:
    """Whether a name contains the settings' prefix, or begins with a misspelling of it."""
    word = PREFIX.removesuffix("_")
    if word in name:
        return True
    beginnings = [name.partition("_")[0], name[: len(word)]]
    return bool(get_close_matches(word, beginnings, cutoff=_PREFIX_SIMILARITY))


def _similar_field(name: str, fields: list[str]) -> str | None:
    """Return the field that a name ends with, or else the one that it resembles most."""
    for field in fields:
        if f"_{name}".endswith(f"_{field}"):
            return field
    similar = get_close_matches(name, fields, cutoff=_FIELD_SIMILARITY)
    return similar[0] if similar else None
