"""The columns of the inquiries' export. Scripts count them, so a new one comes after the old."""

from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal

from bot.documents import description, estimate_columns, status_text
from bot.documents.sheets import Cell, SheetColumn
from bot.records import statuses
from bot.records.case import CaseSummary, Figures
from bot.records.field import AnyField
from bot.records.issued_offer import STATES, IssuedOffer
from bot.records.profile import AGE, CONNECTION_YEAR, FIELDS, HEAT, HOT_WATER, KIND, LINE, LOAD
from bot.records.times import swiss_time
from locales.translator import Translator, translatable

CaseColumn = SheetColumn[CaseSummary]
_BuildingColumn = SheetColumn[Figures]
_OfferColumn = SheetColumn[IssuedOffer]


def _moment(timestamp: float | None) -> datetime | None:
    """Return the time on a Swiss clock. A workbook has no time zones."""
    return swiss_time(timestamp).replace(tzinfo=None) if timestamp else None


def _network_name(tr: Translator, case: CaseSummary) -> str:
    return case.estimate.network_name if case.estimate else case.network.title()


def _field_column(field: AnyField) -> _BuildingColumn:
    def cell(tr: Translator, figures: Figures) -> Cell:
        value = figures.profile.value(field)
        return None if value is None else field.type.to_cell(tr, value)

    assert field.column
    return SheetColumn(field.column.heading, field.column.width, cell)


def _yearly_heat(tr: Translator, figures: Figures) -> Decimal | None:
    """Return the heat that was priced, which the tariff assumes if nobody has stated it."""
    return round(figures.estimate.kwh, 0) if figures.estimate else figures.profile.kwh


def _of_building(*columns: _BuildingColumn) -> list[CaseColumn]:
    return [column.of_part(lambda case: case.figures) for column in columns]


def _of_estimate(*columns: estimate_columns.EstimateColumn) -> list[CaseColumn]:
    return [column.of_part(lambda case: case.estimate) for column in columns]


def _of_offer(*columns: _OfferColumn) -> list[CaseColumn]:
    return [column.of_part(lambda case: case.offer) for column in columns]


_FIRST_COLUMNS = (
    CaseColumn(translatable("Reference"), 16, lambda tr, case: case.reference),
    CaseColumn(translatable("Network"), 14, _network_name),
    CaseColumn(translatable("Status"), 22, lambda tr, case: tr(statuses.NAMES[case.status])),
    CaseColumn(translatable("Received"), 17, lambda tr, case: _moment(case.created_at)),
    CaseColumn(translatable("Clerk"), 18, lambda tr, case: case.clerk),
    CaseColumn(translatable("Name"), 24, lambda tr, case: case.name),
    CaseColumn(translatable("Address"), 34, lambda tr, case: case.address),
    CaseColumn(translatable("E-mail"), 28, lambda tr, case: case.email),
    CaseColumn(translatable("Phone"), 18, lambda tr, case: case.phone),
    *_of_building(
        _field_column(KIND),
        _field_column(AGE),
        _field_column(HOT_WATER),
        _field_column(LOAD),
        _BuildingColumn(
            translatable("Origin of the load"),
            36,
            lambda tr, figures: description.load_with_origin(tr, figures.profile),
        ),
        _field_column(LINE),
        replace(_field_column(HEAT), cell=_yearly_heat),
    ),
    *_of_estimate(estimate_columns.ONE_TIME, estimate_columns.YEARLY, estimate_columns.STILL_OPEN),
    CaseColumn(translatable("Remark"), 40, lambda tr, case: case.remark),
    CaseColumn(translatable("Attachments"), 12, lambda tr, case: Decimal(len(case.attachments))),
    *_of_estimate(estimate_columns.ONE_TIME_UP_TO, estimate_columns.YEARLY_UP_TO),
    CaseColumn(translatable("Kind"), 18, lambda tr, case: tr(statuses.KINDS[case.kind])),
    CaseColumn(
        translatable("Entered by staff"),
        18,
        lambda tr, case: tr("Yes") if case.entered_by_staff else tr("No"),
    ),
)
_EGID = CaseColumn(
    translatable("EGID"), 12, lambda tr, case: str(case.place.egid) if case.place else None
)
_POSTAL_ADDRESS: CaseColumn = _BuildingColumn(
    translatable("Postal address"), 34, lambda tr, figures: figures.profile.postal_address
).of_part(lambda case: case.figures)
_YEAR = _of_building(_field_column(CONNECTION_YEAR))


def _offer_columns(today: date) -> list[CaseColumn]:
    def state(tr: Translator, issued: IssuedOffer) -> str:
        named = tr(STATES[issued.state(today)])
        return f"{named}, {tr(STATES['ended'])}" if issued.ended_after_acceptance else named

    return _of_offer(
        _OfferColumn(translatable("Offer"), 18, lambda tr, issued: issued.offer.name_of()),
        _OfferColumn(
            translatable("Offer, one-time with VAT (CHF)"),
            32,
            lambda tr, issued: issued.offer.estimate.one_time.gross,
        ),
        _OfferColumn(
            translatable("Offer valid until"), 18, lambda tr, issued: issued.offer.valid_until
        ),
        _OfferColumn(translatable("Answer to the offer"), 20, state),
        _OfferColumn(translatable("Answered"), 17, lambda tr, issued: _moment(issued.answered_at)),
    )


def columns_on(today: date) -> list[CaseColumn]:
    """Return all columns. The day decides whether an offer has expired."""
    # The column "Status" has only the values that scripts know. This one is for people.
    standing = CaseColumn(
        translatable("Where it stands"),
        44,
        lambda tr, case: status_text.for_staff(tr, case.standing(today)),
    )
    placed = [*_FIRST_COLUMNS, *_offer_columns(today), _EGID, *_YEAR, _POSTAL_ADDRESS, standing]
    # Any other field comes last. Give it a place before adding a column of another kind after it.
    headings = {column.heading for column in placed}
    others = [field for field in FIELDS if field.column and field.column.heading not in headings]
    return [*placed, *_of_building(*map(_field_column, others))]
