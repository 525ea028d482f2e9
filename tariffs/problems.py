"""Messages that a caller can translate, and the error that carries one."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches

_MOST_NAMES_LISTED = 40
# An excerpt reads this many times its own length, which leaves room for runs of white space.
_READ_AHEAD = 4


class Phrase:
    """An English template and its arguments, kept apart until the reader's language is known."""

    def __init__(self, template: str, /, **arguments: object) -> None:
        self.template = template
        self.arguments = arguments

    def __str__(self) -> str:
        return self.template.format(**self.arguments)


class Problem(Phrase, ValueError):
    """Input that cannot be used. The message is one line and names the cause."""

    file: str | None = None

    def at(self, place: str) -> "Problem":
        """The same problem, with the place where it arose in front."""
        return Problem("{place}: {cause}", place=place, cause=self)

    def in_file(self, file: str) -> "Problem":
        """The same problem, with the file in front and in the attribute `file`."""
        problem = self.at(file)
        problem.file = file
        return problem


@contextmanager
def at_key(key: str) -> Iterator[None]:
    """Name the key, flag or setting in any problem that arises inside."""
    try:
        yield
    except Problem as problem:
        raise problem.at(key) from None


def excerpt(text: object, length: int = 60) -> str:
    """Someone's input, made short enough to quote in a one-line message."""
    line = " ".join(str(text)[: _READ_AHEAD * length].split())
    if len(line) <= length:
        return line
    return line[: length - 1] + "…"


def unknown_name(name: str, known: Iterable[str]) -> Problem:
    """A problem that suggests the nearest of the known names, or else lists them."""
    names = sorted(known)
    name = excerpt(name)
    for spelling in (name, name.lower()):
        if nearest := get_close_matches(spelling, names, n=1):
            return Problem(
                "«{name}» is unknown. Did you mean «{near}»?", name=name, near=nearest[0]
            )
    listed = ", ".join(names[:_MOST_NAMES_LISTED]) or "–"
    return Problem("«{name}» is unknown. Known are: {names}", name=name, names=listed)


def require_known(key: str, names: Iterable[str | None], known: Collection[str]) -> None:
    """Refuse the first name that is not known. None stands for an entry that was left out."""
    for name in names:
        if name is not None and name not in known:
            raise unknown_name(name, set(known)).at(key)


def check_length(text: str, limit: int) -> None:
    if len(text) > limit:
        raise Problem("A text may have {limit} characters at most.", limit=limit)
