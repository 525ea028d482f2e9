"""Finds all translatable text. Run as a program, it brings the .po files up to date with it."""

import ast
import re
import tomllib
from pathlib import Path

from babel.messages import Catalog
from babel.messages.pofile import read_po, write_po

from tariffs import changes, customers
from tariffs.building import INPUTS
from tariffs.filing import UNKNOWN_ANSWER
from tariffs.sheet import WITHOUT_VAT

ROOT = Path(__file__).parents[2]
# domain: the languages that it is translated into
DOMAINS = {"messages": ("de", "fr", "it"), "tariffs": ("en", "fr", "it")}
_CALLS = re.compile(r"(\w*_)?tr|translatable|text")
_TEXT_KEYS = {"label", "text", "open", "question", "reason", "note", "series"}
_WORD_UNITS = ["Rp./kWh", "Ster"]


def _tariff_texts(node):
    if isinstance(node, list):
        for item in node:
            yield from _tariff_texts(item)
    elif isinstance(node, dict):
        for key, value in node.items():
            if key in _TEXT_KEYS and isinstance(value, str):
                yield " ".join(value.split())
            else:
                yield from _tariff_texts(value)


def _phrase_classes(trees):
    """The names of Phrase and of all classes that derive from it."""
    classes = [node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.ClassDef)]
    names = {"Phrase"}
    while more := {c.name for c in classes if names & set(map(_name, c.bases))} - names:
        names |= more
    return names


def _name(node):
    return getattr(node, "id", None) or getattr(node, "attr", "")


def _calls_in(tree):
    return [node for node in ast.walk(tree) if isinstance(node, ast.Call)]


def _messages(tree, phrase_classes):
    """By syntax tree, which also finds calls inside f-strings and other calls."""
    calls = [
        call
        for call in _calls_in(tree)
        if _CALLS.fullmatch(_name(call.func)) or _name(call.func) in phrase_classes
    ]
    for node in ast.walk(tree):
        if isinstance(node, ast.ClassDef) and node.name in phrase_classes:
            calls += [call for call in _calls_in(node) if _name(call.func) == "__init__"]
    for call in sorted(calls, key=lambda call: (call.lineno, call.col_offset)):
        if call.args and isinstance(call.args[0], ast.Constant):
            yield call.args[0].value


def sources(domain):
    """Each text, with the first file that has it."""
    found = {}
    if domain == "messages":
        paths = sorted([*ROOT.glob("bot/**/*.py"), *ROOT.glob("tariffs/*.py")])
        trees = {path: ast.parse(path.read_text("utf-8")) for path in paths}
        phrase_classes = _phrase_classes(trees.values())
        for path, tree in trees.items():
            for message in _messages(tree, phrase_classes):
                found.setdefault(message, path.relative_to(ROOT).as_posix())
        for path in sorted(ROOT.glob("bot/**/*.html")):
            for message in re.findall(r'\btr\("([^"]+)"', path.read_text("utf-8")):
                found.setdefault(message, path.relative_to(ROOT).as_posix())
        return found
    shared = ROOT / "tariffs/common.toml", ROOT / "tariffs/seasons.toml"
    for path in [*shared, *sorted(ROOT.glob("tariffs/networks/*.toml"))]:
        for text in _tariff_texts(tomllib.loads(path.read_text("utf-8"))):
            found.setdefault(text, path.relative_to(ROOT).as_posix())
    built_in = [label for label, _ in INPUTS.values()] + [WITHOUT_VAT, UNKNOWN_ANSWER]
    for text in *built_in, "Indexfaktor", *customers.TEXTS.values(), *changes.TEXTS.values():
        found.setdefault(text, "tariffs")
    return found | dict.fromkeys(_WORD_UNITS, "tariffs")


def path_of(domain, language):
    return ROOT / "locales" / language / f"{domain}.po"


def translations(domain, language):
    path = path_of(domain, language)
    if not path.exists():
        return {}
    with path.open("rb") as file:
        return {message.id: message.string for message in read_po(file) if message.id}


def write(domain, language, known):
    catalog = Catalog(locale=f"{language}_CH", fuzzy=False)
    for text, file in sources(domain).items():
        catalog.add(text, known.get(text, ""), locations=[(file, None)]).flags.clear()
    path = path_of(domain, language)
    path.parent.mkdir(exist_ok=True)
    header = (
        "# Model-written. Keep each {placeholder} as it is; `make catalogues` adds new entries.\n"
        'msgid ""\nmsgstr ""\n'
        f'"Language: {language}_CH\\n"\n"Content-Type: text/plain; charset=utf-8\\n"\n\n'
    )
    with path.open("wb") as file:
        file.write(header.encode())
        write_po(file, catalog, width=100, omit_header=True)


if __name__ == "__main__":
    for domain, languages in DOMAINS.items():
        for language in languages:
            write(domain, language, translations(domain, language))
            missing = sum(not text for text in translations(domain, language).values())
            print(f"{path_of(domain, language).relative_to(ROOT)}: {missing} to translate")
