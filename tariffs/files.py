"""From bytes on disk to a validated file, with errors that name file, key and cause."""

import codecs
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from tariffs.problems import Problem, excerpt, unknown_name
from tariffs.schema import AnyFile, ConfirmationFile, RevisionFile, TariffFile, VatFile
from tariffs.toml_reading import key_of, read_toml, split_lines

MAX_BYTES = 1_000_000

_STRAY_BYTE = re.compile(r"[\udc80-\udcff]")
# Latin letters, punctuation and the BOM. Windows-1252 can pass for other UTF-8 by chance, as in ß».
_SURELY_UTF_8 = re.compile(r"[\xa0-\u017f\u2010-\u22ff\ufeff]")
_KEYS_OF_A_WHOLE_TARIFF = {"one_time", "yearly", "prefix", "title"}

Model = TypeVar("Model", bound=BaseModel)


def read_bytes(path: Path) -> bytes:
    """The content, cut off one byte past the limit, so that a huge file costs nothing."""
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


def encoding_of(content: bytes) -> str:
    """Which of the encodings that Notepad saves the text is in."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif content[:1] == b"\0":
        encodings = ["utf-16-be"]
    elif content[1:2] == b"\0":
        encodings = ["utf-16-le"]
    else:
        _refuse_damaged_utf_8(content)
        encodings = ["utf-8-sig", "cp1252"]
    for encoding in encodings:
        with suppress(UnicodeDecodeError):
            content.decode(encoding)
            return encoding
    raise Problem("This is not a text file. Save it as UTF-8.")


def _refuse_damaged_utf_8(content: bytes) -> None:
    """Refuse UTF-8 with a stray byte, which would lose all its umlauts if read as Windows-1252."""
    text = content.decode("utf-8", "surrogateescape")
    strays = _STRAY_BYTE.findall(text)
    is_binary = text.count("\0") > 1
    if not strays or is_binary:
        return
    beyond_ascii = len(text) - len(text.encode("ascii", "ignore"))
    well_formed = beyond_ascii - len(strays)
    if _SURELY_UTF_8.search(text) or well_formed > len(strays):
        before_first_stray = text.partition(strays[0])[0]
        raise Problem(
            "Line {n} has a character that is not UTF-8, unlike the rest. Type the line anew.",
            n=str(len(split_lines(before_first_stray))),
        )


def _models_in(annotation: object) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)


def _keys_beside(model: type[BaseModel], location: Sequence[str | int]) -> list[str]:
    """The keys that the section at this location allows."""
    is_own_name = False
    for part in location[:-1]:
        # In a table such as `values`, the next part is the operator's own name and no field.
        field = None if is_own_name else model.model_fields.get(str(part))
        is_own_name = field is not None and "dict[" in str(field.annotation)
        if field:
            model = next(_models_in(field.annotation), model)
    return [field.alias or name for name, field in model.model_fields.items()]


def head_keys(model: type[BaseModel]) -> list[str]:
    """The optional keys that stand before the first section in this kind of file."""
    return [
        name
        for name, field in model.model_fields.items()
        if not field.is_required() and not any(_models_in(field.annotation))
    ]


def belongs_in_head(key: str) -> Problem:
    return Problem("«{key}» belongs at the top of the file, before the first section.", key=key)


def explain(model: type[BaseModel], error: ErrorDetails) -> Problem:
    """One of pydantic's findings, in words that an operator can act on."""
    context = error.get("ctx", {})
    cause = context.get("error")
    if isinstance(cause, Problem):
        return cause
    text = excerpt(error["input"])
    match error["type"]:
        case "missing":
            return Problem("This entry is missing.")
        case "extra_forbidden" if error["loc"][-1] in head_keys(model):
            return belongs_in_head(str(error["loc"][-1]))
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


def _validated(model: type[Model], data: dict[str, Any]) -> Model:
    try:
        return model.model_validate(data)
    except ValidationError as failure:
        errors = failure.errors()
        # A misspelt key also shows as a missing one, and the misspelling is the better clue.
        misspelt = [error for error in errors if error["type"] == "extra_forbidden"]
        error = (misspelt or errors)[0]
        raise explain(model, error).at(key_of(error["loc"])) from None


def parse(name: str, content: bytes) -> AnyFile:
    """The validated file. Which of the four kinds it is follows from its keys."""
    try:
        if len(content) > MAX_BYTES:
            raise Problem("The file is larger than 1 MB.")
        data = read_toml(content.decode(encoding_of(content)))
        if not data:
            raise Problem("The file is empty.")
        if "vat" in data and "network" not in data:
            return _validated(VatFile, data)
        if data.keys() & _KEYS_OF_A_WHOLE_TARIFF:
            return _validated(TariffFile, data)
        if "confirmed" in data:
            return _validated(ConfirmationFile, data)
        return _validated(RevisionFile, data)
    except Problem as problem:
        raise problem.in_file(name) from None
