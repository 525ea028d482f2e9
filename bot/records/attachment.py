"""A file that someone has sent."""

from typing import Literal

from pydantic import BaseModel

LOCAL = "local:"
Kind = Literal["photo", "document", "video", "animation", "video_note", "voice", "audio"]


class Attachment(BaseModel, frozen=True):
    file_id: str
    """Its channel's name for it, or local:N for a file in the database."""
    kind: Kind
    name: str = ""
    mime_type: str = ""
    size: int = 0

    @property
    def local_id(self) -> int | None:
        return int(self.file_id.removeprefix(LOCAL)) if self.file_id.startswith(LOCAL) else None
