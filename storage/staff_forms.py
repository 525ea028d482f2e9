"""The forms that clerks are filling in."""

from dataclasses import astuple, dataclass

from storage.database import Connection, row, rows


@dataclass(frozen=True, slots=True)
class StaffForm:
    id: str
    chat: str
    user: str
    """The channel's id for the clerk. It is empty for an anonymous one."""
    clerk: str
    task: str
    inquiry_id: int | None
    state: str
    """The answers so far, as JSON. Its "messages" lists the form's messages in the chat."""
    updated_at: float


async def save(db: Connection, form: StaffForm) -> None:
    sql = "INSERT OR REPLACE INTO staff_forms VALUES (?, ?, ?, ?, ?, ?, ?, ?)"
    await rows(db, sql, *astuple(form))


async def get(db: Connection, chat: str, form_id: str) -> StaffForm | None:
    found = await row(db, "SELECT * FROM staff_forms WHERE id = ? AND chat = ?", form_id, chat)
    return StaffForm(*found) if found else None


async def of_user(db: Connection, chat: str, user: str, since: float) -> list[StaffForm]:
    """Return a clerk's recent forms in a chat, the newest first.

    An anonymous sender, whose `user` is empty, may be any of the clerks, and so gets them all.
    """
    sql = (
        "SELECT * FROM staff_forms WHERE chat = ?1 AND ?2 IN (user, '') AND updated_at > ?3"
        " ORDER BY updated_at DESC"
    )
    found = await rows(db, sql, chat, user, since)
    return [StaffForm(*form) for form in found]


async def remove(db: Connection, form_id: str) -> None:
    await rows(db, "DELETE FROM staff_forms WHERE id = ?", form_id)


async def add_message(db: Connection, chat: str, form_id: str, message_id: int) -> bool:
    """Note a message that was sent for a form. Return False if the chat has no such form."""
    messages = "json_insert(coalesce(json_extract(state, '$.messages'), '[]'), '$[#]', ?3)"
    sql = (
        f"UPDATE staff_forms SET state = json_set(state, '$.messages', json({messages}))"
        " WHERE id = ?1 AND chat = ?2 RETURNING 1"
    )
    return bool(await rows(db, sql, form_id, chat, message_id))
