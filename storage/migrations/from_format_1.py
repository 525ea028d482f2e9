"""What format 1 stored as numbers and JSON, as format 2 stores it. It knows no later format."""

import json
from typing import Any

_FIRST_TERMINAL = 2**60
Json = dict[str, Any]


def address(chat_id: int | None) -> str | None:
    if chat_id is None:
        return None
    if chat_id >= _FIRST_TERMINAL:
        return f"terminal:{chat_id - _FIRST_TERMINAL}"
    return f"telegram:{chat_id}"


def _buttons(old: list[Json]) -> list[Json]:
    return [{"label": b["label"], "action": b["data"], "words": b.get("words", "")} for b in old]


def _conversation(old: Json) -> Json:
    kept = ("language", "form", "side", "last_form")
    new = {key: old[key] for key in kept if key in old}
    buttons = _buttons(old.get("buttons", []))
    earlier = old.get("earlier")
    for form in filter(None, (new.get("form"), new.get("side"), earlier)):
        form["buttons"] = [b for b in buttons if b["action"].startswith(f"f:{form['id']}:")]
    if earlier and "form" in old and earlier["id"] < old["form"]["id"]:
        new["previous"] = earlier
    elif earlier and earlier["buttons"]:
        new["offered"] = earlier
    new["buttons"] = _buttons(old.get("aside", []))
    new["held"] = {0: old["held"]} if old.get("held") else {}
    new["last_tap"] = old.get("last_tap") or None
    if redirects := old.get("redirects"):
        reference = next(iter(redirects.values())).split()[1]
        new["sent"] = {"reference": reference, "actions": [*redirects]}
    if old.get("writing_to"):
        new["next_text"] = {"reference": old["writing_to"]}
    elif new["held"]:
        new["next_text"] = {"batch": 0}
    elif old.get("unsettled"):
        new["next_text"] = "unclear"
    if old.get("album"):
        album, *outcomes = old["album"].split("\n")
        passed_on = [outcome for outcome in outcomes if outcome in old.get("heard", {})]
        new["album"] = {"id": album, "reported": outcomes, "reference": "".join(passed_on[:1])}
    return new


def conversation(state: str) -> str:
    try:
        return json.dumps(_conversation(json.loads(state)), ensure_ascii=False)
    except (ValueError, LookupError, TypeError, AttributeError):
        return "{}"  # format 1 began such a conversation anew too


def message(payload: str, for_owner: bool) -> str:
    try:
        new: Json = json.loads(payload)
    except ValueError:
        return payload  # it is set aside when its turn comes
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
        new |= {"type": "screen", "asks_for": "text" if new.pop("asks_for_text", False) else None}
    return json.dumps(new, ensure_ascii=False)


FUNCTIONS = (address, conversation, message)
