"""Reading and writing the parts of stored records that are kept as JSON."""

from collections.abc import Sequence
from datetime import date

from pydantic import TypeAdapter

from bot.records.attachment import Attachment
from bot.records.place import Place
from bot.records.profile import Profile
from bot.records.times import swiss_time
from storage.inquiries import Inquiry
from tariffs.building import Building
from tariffs.result import Estimate

_ESTIMATE = TypeAdapter(Estimate)
_BUILDING = TypeAdapter(Building)
_ATTACHMENTS = TypeAdapter(list[Attachment])


def write_estimate(estimate: Estimate | None) -> str | None:
    if estimate is None:
        return None
    return _ESTIMATE.dump_json(estimate, exclude_defaults=True).decode()


def read_estimate(stored: str) -> Estimate:
    return _ESTIMATE.validate_json(stored)


def estimate_of(inquiry: Inquiry) -> Estimate | None:
    return read_estimate(inquiry.estimate) if inquiry.estimate else None


def filed_on(inquiry: Inquiry) -> date:
    return swiss_time(inquiry.created_at).date()


def profile_columns(profile: Profile) -> dict[str, object]:
    """The load has a column of its own, so that it can be added up."""
    kw = None if profile.kw is None else f"{profile.kw:f}"
    return {"answers": profile.model_dump_json(exclude_defaults=True), "kw": kw}


def read_place(stored: str) -> Place:
    return Place.model_validate_json(stored)


def write_attachments(files: Sequence[Attachment]) -> str:
    return _ATTACHMENTS.dump_json(list(files)).decode()


def read_attachments(stored: str) -> list[Attachment]:
    return _ATTACHMENTS.validate_json(stored)


def write_building(building: Building) -> str:
    return _BUILDING.dump_json(building, exclude_defaults=True).decode()


def read_building(stored: str) -> Building:
    return _BUILDING.validate_json(stored)
