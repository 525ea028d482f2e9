"""The forms that clerks are filling in."""

from dataclasses import astuple, dataclass

from storage.database import Connection, row, rows


@dataclass(frozen=True, slots=True)
class StaffForm:
    id: str
    chat: str
    user: str
    clerk: str
    task: str
    inquiry_id: int | None
    state: str
    updated_at: float


async def save(db: Connection, form: StaffForm) -> None:
    await rows(
        db, "INSERT OR REPLACE INTO staff_forms VALUES (?, ?, ?, ?, ?, ?, ?, ?)", *astuple(form)
    )


async def get(db: Connection, chat: str, form_id: str) -> StaffForm | None:
    found = await row(db, "SELECT * FROM staff_forms WHERE id = ? AND chat = ?", form_id, chat)
    return StaffForm(*found) if found else None


async def of_user(db: Connection, chat: str, user: str, since: float) -> list[StaffForm]:
    """The newest first. An anonymous sender may be any of the clerks."""
    sql = "SELECT * FROM staff_forms WHERE chat = ? AND ?2 IN (user, '') AND updated_at > ?"
    found = await rows(db, f"{sql} ORDER BY updated_at DESC", chat, user, since)
    return [StaffForm(*form) for form in found]


async def remove(db: Connection, form_id: str) -> None:
    await rows(db, "DELETE FROM staff_forms WHERE id = ?", form_id)
