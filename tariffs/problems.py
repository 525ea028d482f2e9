"""Messages that a caller can translate, and the error that carries one."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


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
        return Problem("{place}: {cause}", place=place, cause=self)

    def in_file(self, file: str) -> "Problem":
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
    line = " ".join(str(text)[: 4 * length].split())
    return line if len(line) <= length else line[: length - 1] + "…"


def unknown_name(name: str, known: Iterable[str]) -> Problem:
    names = sorted(known)
    name = excerpt(name)
    if nearest := get_close_matches(name, names, n=1) or get_close_matches(
        name.lower(), names, n=1
    ):
        return Problem("«{name}» is unknown. Did you mean «{near}»?", name=name, near=nearest[0])
    return Problem(
        "«{name}» is unknown. Known are: {names}", name=name, names=", ".join(names[:40]) or "–"
    )
