"""From bytes on disk to a validated file, with errors that name file, key and cause."""

import codecs
import re
import tomllib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal, DecimalException
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from tariffs.literals import out_of_range
from tariffs.problems import Problem, excerpt, unknown_name
from tariffs.schema import AnyFile, ConfirmationFile, RevisionFile, TariffFile, VatFile

MAX_BYTES = 1_000_000
_MAX_REPAIRS = 50
_MAX_NESTING = 12
_MAX_DIGITS = 50
_LOOSE_LITERAL = re.compile(r"(\s*[\w.]+\s*=\s*)(-?\d[\d'’ .,]*?[-–]*)")
_DEEP_KEY = re.compile(r"""^[ \t\[]*(?:[\w"' -]{1,80}\.){20}""", re.MULTILINE)
_STRAY_BYTE = re.compile(r"[\udc80-\udcff]")
# Latin letters, punctuation and the BOM. Windows-1252 can pass for other UTF-8 by chance, as in ß».
_SURELY_UTF_8 = re.compile(r"[\xa0-\u017f\u2010-\u22ff\ufeff]")

Model = TypeVar("Model", bound=BaseModel)


def read_bytes(path: Path) -> bytes:
    """At most one byte more than a file may have, so that a huge one costs nothing."""
    try:
        with path.open("rb") as file:
            return file.read(MAX_BYTES + 1)
    except OSError as error:
        raise Problem("Cannot be read ({why}).", why=error.strerror).in_file(path.name) from None


def toml_files(folder: Path) -> list[Path]:
    """The folder's tariff files. Editors' hidden and lock files do not count."""
    try:
        return sorted(
            path
            for path in folder.iterdir()
            if path.suffix.lower() == ".toml" and not path.name.startswith((".", "~"))
        )
    except FileNotFoundError:
        return []
    except OSError as error:
        raise Problem("Cannot be read ({why}).", why=error.strerror).at(str(folder)) from None


def read_folder(folder: Path) -> dict[str, bytes]:
    return {path.name: read_bytes(path) for path in toml_files(folder)}


def _refuse_damaged_utf_8(content: bytes) -> None:
    """Read as Windows-1252 for the sake of a stray byte, it would lose all its umlauts."""
    text = content.decode("utf-8", "surrogateescape")
    strays = _STRAY_BYTE.findall(text)
    if not strays or text.count("\0") > 1:
        return
    beyond_ascii = len(text) - len(text.encode("ascii", "ignore"))
    if _SURELY_UTF_8.search(text) or beyond_ascii > 2 * len(strays):
        line = len(re.split(r"\r\n?|\n", text.partition(strays[0])[0]))
        raise Problem(
            "Line {n} has a character that is not UTF-8, unlike the rest. Type the line anew.",
            n=str(line),
        )


def encoding_of(content: bytes) -> str:
    """Which of the encodings that Notepad saves the text is in."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif b"\0" in content[:2]:
        encodings = ["utf-16-be" if content[0] == 0 else "utf-16-le"]
    else:
        _refuse_damaged_utf_8(content)
        encodings = ["utf-8-sig", "cp1252"]
    for encoding in encodings:
        with suppress(UnicodeDecodeError):
            content.decode(encoding)
            return encoding
    raise Problem("This is not a text file. Save it as UTF-8.")


def _load_toml(text: str) -> dict[str, Any]:
    """Parse, putting quotes round a lone 7,2 or 6'400 or 1.4.2027 that TOML stumbles over."""
    lines = re.split(r"\r\n?|\n", text.replace("\u00a0", " "))
    written = list(lines)
    # The parser takes quadratic time over a key with thousands of parts.
    if _DEEP_KEY.search(text) or any(line.count(".") > 2000 for line in lines):
        raise Problem("The file is nested too deeply.")
    repairs = _MAX_REPAIRS if len(text) < MAX_BYTES // 10 else 0
    while True:
        try:
            return tomllib.loads("\n".join(lines), parse_float=Decimal)
        except tomllib.TOMLDecodeError as error:
            found = re.search(r"at line (\d+)", str(error))
            number = int(found[1]) if found else len(lines)
            line = lines[number - 1]
            loose = _LOOSE_LITERAL.fullmatch(line.partition("#")[0].rstrip()[:300])
            if not loose or not repairs:
                raise _syntax_problem(number, written[number - 1], str(error)) from None
            lines[number - 1] = f'{loose[1]}"{loose[2]}"'
            repairs -= 1
        except RecursionError:
            raise Problem("The file is nested too deeply.") from None
        except (ValueError, DecimalException):
            raise out_of_range() from None


def _key(location: Sequence[str | int]) -> str:
    parts = (f"[{p + 1}]" if isinstance(p, int) else f".{excerpt(p)}" for p in location)
    return "".join(parts).lstrip(".").replace(".[key]", "")


def _refuse_extremes(value: object, location: tuple[str | int, ...] = ()) -> None:
    """TOML allows nesting and numbers that take minutes to convert and cannot be printed."""
    if len(location) > _MAX_NESTING:
        raise Problem("The file is nested too deeply.")
    if isinstance(value, dict | list):
        for part, inner in value.items() if isinstance(value, dict) else enumerate(value):
            _refuse_extremes(inner, (*location, part))
    elif (isinstance(value, int) and abs(value) > 10**_MAX_DIGITS) or (
        isinstance(value, Decimal)
        and max(abs(value.adjusted()), len(value.as_tuple().digits)) > _MAX_DIGITS
    ):
        raise out_of_range().at(_key(location))


def _syntax_problem(number: int, line: str, error: str) -> Problem:
    if "twice" in error or "overwrite" in error or "Duplicate" in error:
        return Problem("Line {n} «{line}» is defined twice.", n=str(number), line=excerpt(line))
    return Problem(
        "Line {n} «{line}» cannot be read. Write numbers like 7.2 or 6400, dates like "
        '2027-04-01, text in straight quotes ("Text"), yes and no as true and false, and names '
        "without umlauts. In a list, the line before must end with a comma.",
        n=str(number),
        line=excerpt(line),
    )


def _models_in(annotation: object) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)


def _keys_beside(model: type[BaseModel], location: Sequence[str | int]) -> list[str]:
    named = False
    for part in location[:-1]:
        field = None if named else model.model_fields.get(str(part))
        named = field is not None and "dict[" in str(field.annotation)
        if field:
            model = next(_models_in(field.annotation), model)
    return [field.alias or name for name, field in model.model_fields.items()]


def explain(model: type[BaseModel], error: ErrorDetails) -> Problem:
    """One of pydantic's findings, in words that an operator can act on."""
    context = error.get("ctx", {})
    if isinstance(cause := context.get("error"), Problem):
        return cause
    text = excerpt(error["input"])
    match error["type"]:
        case "missing":
            return Problem("This entry is missing.")
        case "extra_forbidden":
            return unknown_name(str(error["loc"][-1]), _keys_beside(model, error["loc"]))
        case "literal_error":
            return unknown_name(text, re.findall(r"'([^']*)'", context["expected"]))
        case "string_type":
            return Problem('«{text}» must be text in quotes: "Text"', text=text)
        case "bool_parsing" | "bool_type":
            return Problem("«{text}» must be true or false.", text=text)
        case "int_parsing" | "int_type" | "int_from_float":
            return Problem("«{text}» must be a whole number.", text=text)
        case "greater_than":
            return Problem("Must be above {limit}.", limit=context["gt"])
        case "greater_than_equal":
            return Problem("Must be at least {limit}.", limit=context["ge"])
        case "less_than_equal":
            return Problem("Must be at most {limit}.", limit=context["le"])
        case "too_short" | "string_too_short":
            return Problem("Must not be empty.")
        case "too_long" | "string_too_long":
            return Problem("Is too long: the limit is {limit}.", limit=context["max_length"])
        case "dict_type" | "model_type":
            return Problem("Must be a section with entries of its own, headed [like.this].")
        case "list_type":
            return Problem("Must be a list: [a, b], or sections headed [[like.this]].")
    return Problem("«{text}» is not a valid value.", text=text)


def parse_as(model: type[Model], data: dict[str, Any]) -> Model:
    try:
        return model.model_validate(data)
    except ValidationError as failure:
        # A misspelt key also shows as a missing one; the misspelling is the better clue.
        error = min(failure.errors(), key=lambda e: e["type"] != "extra_forbidden")
        raise explain(model, error).at(_key(error["loc"])) from None


def parse(name: str, content: bytes) -> AnyFile:
    try:
        if len(content) > MAX_BYTES:
            raise Problem("The file is larger than 1 MB.")
        data = _load_toml(content.decode(encoding_of(content)))
        _refuse_extremes(data)
        if not data:
            raise Problem("The file is empty.")
        if "vat" in data and "network" not in data:
            return parse_as(VatFile, data)
        if data.keys() & {"one_time", "yearly", "prefix", "title"}:
            return parse_as(TariffFile, data)
        if "confirmed" in data:
            return parse_as(ConfirmationFile, data)
        return parse_as(RevisionFile, data)
    except Problem as problem:
        raise problem.in_file(name) from None
