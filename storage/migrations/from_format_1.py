"""The SQL functions with which migration 0002 converts format 1's chat ids and JSON.

They write format 2 and nothing later, so they must not use the bot's own models, which move on.
"""

import json
from typing import Any

_FIRST_TERMINAL = 2**60  # format 1 numbered the terminal's chats from here
Json = dict[str, Any]


def address(chat_id: int | None) -> str | None:
    """Convert a chat's number to an address that names its channel."""
    if chat_id is None:
        return None
    if chat_id >= _FIRST_TERMINAL:
        return f"terminal:{chat_id - _FIRST_TERMINAL}"
    return f"telegram:{chat_id}"


def _buttons(old: list[Json]) -> list[Json]:
    return [
        {"label": button["label"], "action": button["data"], "words": button.get("words", "")}
        for button in old
    ]


def _forms(old: Json) -> Json:
    """Convert a conversation's forms. Format 1 kept the buttons of them all in one list."""
    new: Json = {key: old[key] for key in ("form", "side", "last_form") if key in old}
    buttons = _buttons(old.get("buttons", []))
    earlier = old.get("earlier")
    for form in (new.get("form"), new.get("side"), earlier):
        if form:
            prefix = f"f:{form['id']}:"
            form["buttons"] = [button for button in buttons if button["action"].startswith(prefix)]
    if earlier and "form" in old and earlier["id"] < old["form"]["id"]:
        new["previous"] = earlier
    elif earlier and earlier["buttons"]:
        new["offered"] = earlier
    return new


def _next_text(old: Json) -> Json | str | None:
    """Work out what the owner's next text is for. Format 1 had a field for each purpose."""
    if old.get("writing_to"):
        return {"reference": old["writing_to"]}
    if old.get("held"):
        return {"batch": 0}
    if old.get("unsettled"):
        return "unclear"
    return None


def _album(old: Json) -> Json:
    """Convert the album being received. Format 1 had its id and outcomes as lines of one text."""
    album_id, *outcomes = old["album"].split("\n")
    passed_on = [outcome for outcome in outcomes if outcome in old.get("heard", {})]
    reference = passed_on[0] if passed_on else ""
    return {"id": album_id, "reported": outcomes, "reference": reference}


def _conversation(old: Json) -> Json:
    new = _forms(old)
    if "language" in old:
        new["language"] = old["language"]
    new["buttons"] = _buttons(old.get("aside", []))
    new["held"] = {0: old["held"]} if old.get("held") else {}
    new["last_tap"] = old.get("last_tap") or None
    if redirects := old.get("redirects"):
        first_command = next(iter(redirects.values()))
        reference = first_command.split()[1]
        new["sent"] = {"reference": reference, "actions": list(redirects)}
    if next_text := _next_text(old):
        new["next_text"] = next_text
    if old.get("album"):
        new["album"] = _album(old)
    return new


def conversation(state: str) -> str:
    """Convert a stored conversation. An unreadable one begins anew, as it did in format 1."""
    try:
        return json.dumps(_conversation(json.loads(state)), ensure_ascii=False)
    except (ValueError, LookupError, TypeError, AttributeError):
        return "{}"


def message(payload: str, for_owner: bool) -> str:
    """Convert a queued message. An unreadable one is kept, and set aside when its turn comes."""
    try:
        new: Json = json.loads(payload)
    except ValueError:
        return payload
    if "buttons" in new:
        new["buttons"] = [_buttons(row) for row in new["buttons"]]
    if new.pop("talk", False):
        new["role"] = "to_owner" if for_owner and not new.get("under_card") else "to_staff"
    elif new.pop("alert", False):
        new["role"] = "alert"
    elif new.get("lists"):
        new["role"] = "list"
    if new["type"] == "retraction":
        new["is_file"] = not new.get("text")
    if new["type"] == "text":
        new["type"] = "screen"
        new["asks_for"] = "text" if new.pop("asks_for_text", False) else None
    return json.dumps(new, ensure_ascii=False)


FUNCTIONS = (address, conversation, message)
