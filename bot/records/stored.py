"""The parts of stored records that are kept as JSON, and their times."""

from dataclasses import replace
from datetime import date, datetime, time

from pydantic import TypeAdapter

from bot.records.attachment import Attachment
from bot.records.place import Place
from bot.records.profile import Profile
from storage.inquiries import Inquiry
from tariffs.building import Building
from tariffs.literals import ZURICH
from tariffs.result import Estimate

_ESTIMATE = TypeAdapter(Estimate)
_BUILDING = TypeAdapter(Building)
_ATTACHMENTS = TypeAdapter(list[Attachment])


def write_estimate(estimate: Estimate) -> str:
    return _ESTIMATE.dump_json(estimate, exclude_defaults=True).decode()


def estimate_of(inquiry: Inquiry) -> Estimate | None:
    return _ESTIMATE.validate_json(inquiry.estimate) if inquiry.estimate else None


def as_first_seen(inquiry: Inquiry) -> Inquiry | None:
    """None unless staff have corrected it."""
    if inquiry.original_answers is None:
        return None
    return replace(inquiry, answers=inquiry.original_answers, estimate=inquiry.original_estimate)


def filed_on(inquiry: Inquiry) -> date:
    return swiss_time(inquiry.created_at).date()


def profile_of(inquiry: Inquiry) -> Profile:
    return Profile.model_validate_json(inquiry.answers)


def profile_columns(profile: Profile) -> dict[str, str | None]:
    kw = None if profile.kw is None else f"{profile.kw:f}"
    return {"answers": profile.model_dump_json(exclude_defaults=True), "kw": kw}


def place_of(inquiry: Inquiry) -> Place | None:
    return Place.model_validate_json(inquiry.place) if inquiry.place else None


def write_attachments(files: list[Attachment]) -> str:
    return _ATTACHMENTS.dump_json(files).decode()


def attachments_of(inquiry: Inquiry) -> list[Attachment]:
    return _ATTACHMENTS.validate_json(inquiry.attachments)


def write_building(building: Building) -> str:
    return _BUILDING.dump_json(building, exclude_defaults=True).decode()


def read_building(stored: str) -> Building:
    return _BUILDING.validate_json(stored)


def swiss_time(timestamp: float) -> datetime:
    return datetime.fromtimestamp(int(timestamp), ZURICH)


def start_of(day: date) -> float:
    return datetime.combine(day, time(), ZURICH).timestamp()
