"""What `tariffs check` reports."""

from dataclasses import dataclass

from tariffs.problems import Phrase


@dataclass(frozen=True)
class Finding:
    """Something at one key of a tariff file. Unless it is an `error`, it is only a warning."""

    key: str
    message: Phrase
    error: bool = False


@dataclass(frozen=True)
class Suspicion:
    """What looks like a slip in the named line or value. If `sure`, little else explains it."""

    name: str
    message: Phrase
    sure: bool
