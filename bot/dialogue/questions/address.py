"""Beginning with the address, where a register has been imported.

What the register knows is proposed, and becomes an ordinary answer only by a tap.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from decimal import Decimal

from bot.buildings.coordinates import lv95
from bot.buildings.register import MAX_TEXT, Register, register_of
from bot.dialogue import words
from bot.dialogue.answers import AS_ESTIMATED, place_of, read_place, register_load
from bot.dialogue.question import SKIPPED, Answers, Choice, Doubt, Hint, Question, text
from bot.dialogue.questions import building
from bot.dialogue.questions import load as load_questions
from bot.documents import description, place_text
from bot.messaging.markup import bold, lines, paragraphs
from bot.records.place import ALLOWANCE_PERCENT, Place

ASKED_AT = "by_address"
"""Not a question: its answer is the id of the one at which the owner turned to the address."""
_ADDRESS, _ROUGH, _BY_USE = "address", "register", "use"
_MOST_PICKS = 6
_POINT = re.compile(r"(4[5-7]\.\d{3,})(?:&mlon=|[,; ]+)(\d{1,2}\.\d{3,})")
_MEASURABLE = ("oil", "gas", "pellets", "logs", "electricity")

Offer = tuple[Choice, Mapping[str, str]]
"""A further choice, with the answers that it stands for."""


def _register(answers: Answers) -> Register | None:
    return register_of(answers.database, answers.get("network", ""))


def point_in(typed: str) -> tuple[float, float] | None:
    """Of a shared location, or of coordinates that were copied from a map."""
    return lv95(float(found[2]), float(found[1])) if (found := _POINT.search(typed)) else None


def _label(answers: Answers, place: Place, among: list[Place]) -> str:
    street = place.address.partition(",")[0]
    if sum(other.address == place.address for other in among) > 1:
        size = answers.tr.quantity(Decimal(place.area), "m²") if place.area else place.egid
        return f"{street}: {size}, {answers.tr(description.KINDS[place.kind])}"
    return place.address


def _read(answers: Answers, typed: str) -> str | Hint | Doubt:
    tr, register = answers.tr, _register(answers)
    if register and "mlat=" not in typed and not point_in(typed):
        matches = register.houses(typed[: MAX_TEXT + 1])
        if len(matches) == 1 and matches[0].is_exact:
            return matches[0].place.model_dump_json()
        found = [match.place for match in matches]
    else:
        found = register.near(*point) if register and (point := point_in(typed)) else []
    if not found:
        return Hint(
            tr(
                "I cannot find that in the building register for {network}. Please type street "
                "and number again, or go on without an address.",
                network=answers.tariff.spec.name,
            )
        )
    if len(found) > _MOST_PICKS and not re.search(r"(?<!\d)\d{1,3}(?!\d)", typed):
        return Hint(tr("Please add the house number."))
    found = found[:_MOST_PICKS]
    labels = [_label(answers, place, found) for place in found]
    ask = tr("Which of these is your building?")
    if len(found) == 1:
        ask, labels = tr("Do you mean {value}?", value=labels[0]), [tr("Yes")]
    ask = paragraphs(ask, place_text.credit(tr, found[0].exported))
    return Doubt(ask, [place.model_dump_json() for place in found], labels)


def _proposed(answers: Answers) -> dict[str, str]:
    """What the owner had said before turning to the address is left alone."""
    place, found = place_of(answers), {}
    assert place
    if answers.given.get(ASKED_AT) == "kind":
        found = {"kind": place.kind, "age": "new" if place.new else "existing"}
    line = f"{place.line} m" if place.line else SKIPPED
    if place.line or place.distance is not None:
        is_free = found or answers.given.get("line", SKIPPED) in (SKIPPED, line)
        found |= {"line": line} if is_free else {}
    return {key: value for key, value in found.items() if key not in answers.tariff.spec.leave_out}


def _line_text(answers: Answers, place: Place) -> str:
    tr, straight = answers.tr, Decimal(str(place.distance))
    if not place.line:
        return tr(
            "Line: still open. The nearest main is {straight} away, in a straight line.",
            straight=tr.quantity(straight, "m", places=0),
        )
    return tr(
        "Line: about {line} ({straight} in a straight line to the nearest main, and {percent} % "
        "more for the way)",
        line=tr.quantity(place.line, "m"),
        straight=tr.quantity(straight, "m", places=0),
        percent=ALLOWANCE_PERCENT,
    )


def _proposal(answers: Answers) -> str:
    tr, place, proposed = answers.tr, place_of(answers), _proposed(answers)
    assert place
    area = tr("The operator will tell you whether the network reaches this building.")
    if place.in_area:
        area = tr("Your building lies in the supply area.")
    elif place.in_area is False:
        area = tr(
            "Unfortunately your building lies outside today's supply area. You are welcome to get "
            "an estimate and to send an inquiry all the same."
        )
    known = [
        tr(description.KINDS[place.kind]) * ("kind" in proposed),
        tr(description.AGES[place.new]) * ("age" in proposed),
        tr("Heating today: {heating}", heating=tr(place_text.HEATINGS[place.heating]))
        if place.heating and "age" in proposed
        else "",
        _line_text(answers, place) if "line" in proposed else "",
    ]
    listed = lines(*(f"• {fact}" for fact in known if fact))
    return paragraphs(
        lines(bold(place.address), area),
        listed and lines(tr("This is what I find. It may be out of date. Is it right?"), listed),
        place_text.credit(tr, place.exported),
    )


def _verdicts(answers: Answers) -> list[Choice]:
    tr = answers.tr
    if not _proposed(answers):
        return [Choice("yes", tr("Continue"), f"{words.CONTINUE}|{words.YES}")]
    return [
        Choice("yes", tr("Yes, that is right"), f"{words.YES}|@say.accept|{words.CONTINUE}"),
        Choice("no", tr("No, change something"), f"{words.NO}|@say.change"),
    ]


def _of_the_earlier_building(answers: Answers, _: str) -> tuple[str, ...]:
    """What another building, or none, makes void."""
    if not (place := read_place(answers.given.get("place"))):
        return ("proposal",)
    stale = ["proposal", "address", "load", "kwh", "water", "fuel_cost", "reserve"]
    stale += [question.id for question in load_questions.QUESTIONS]
    stale += ["kind", "age"] * (answers.given.get(ASKED_AT) == "kind")
    return (*stale, *["line"] * (answers.given.get("line") in (f"{place.line} m", SKIPPED)))


PLACE = Question(
    id="place",
    title=text("Address in the register"),
    prompt=text("What is the address of the building?"),
    hint=text("Street and number are enough. The operator gets them only with an inquiry."),
    choices=lambda a: [Choice(SKIPPED, a.tr("Go on without an address"), words.SKIP)],
    read=_read,
    show=lambda _, answer: place.address if (place := read_place(answer)) else "",
    applies=lambda a: ASKED_AT in a.given,
    resets=_of_the_earlier_building,
    stands_for=lambda _, answer: (
        {"place": answer, "address": place.address} if (place := read_place(answer)) else {}
    ),
)
PROPOSAL = Question(
    id="proposal",
    title=text("Your building"),
    prompt=_proposal,
    choices=_verdicts,
    applies=lambda a: bool(a.get("place")),
    resets=lambda a, answer: tuple(_proposed(a)) if answer == "no" else (),
    stands_for=lambda a, answer: {"proposal": answer} | (_proposed(a) if answer == "yes" else {}),
)


def _offering(
    question: Question, offers: Callable[[Answers], Iterator[Offer]], *, first: bool
) -> Question:
    def choices(answers: Answers) -> list[Choice]:
        more, own = [choice for choice, _ in offers(answers)], question.choices(answers)
        return [*more, *own] if first else [*own, *more]

    def stands_for(answers: Answers, answer: str) -> Mapping[str, str]:
        return next((meant for choice, meant in offers(answers) if choice.value == answer), {})

    def show(answers: Answers, answer: str) -> str:
        labels = (
            c.label for c, _ in offers(answers) if c.value == answer and not answer[0].isdigit()
        )
        return next(labels, "") or question.show(answers, answer)

    def resets(answers: Answers, answer: str) -> tuple[str, ...]:
        return ("place", "proposal") if answer == _ADDRESS else question.resets(answers, answer)

    return replace(question, choices=choices, stands_for=stands_for, show=show, resets=resets)


def _to_address(answers: Answers, asked_at: str) -> Iterator[Offer]:
    if not answers.get("place") and _register(answers):
        label = "📍 " + answers.tr("Begin with the address")
        yield Choice(_ADDRESS, label, "@say.address"), {ASKED_AT: asked_at}


def _rough_load(answers: Answers) -> Iterator[Offer]:
    if load := register_load(answers):
        tr = answers.tr
        label = tr(
            "Roughly, by the register: {low} to {high} kW", low=load.lowest, high=load.highest
        )
        meant = {"load": SKIPPED, "basis": _ROUGH, "own_load": f"{load.kw}{AS_ESTIMATED}"}
        yield Choice(_ROUGH, label, "@say.rough"), meant


def _loads(answers: Answers) -> Iterator[Offer]:
    place, tr = place_of(answers), answers.tr
    is_home = answers["kind"] != "commercial" and answers["age"] == "existing"
    if place and place.heating in _MEASURABLE and is_home and answers["proposal"] == "yes":
        label = tr("From my yearly use ({fuel})", fuel=tr(place_text.HEATINGS[place.heating]))
        yield Choice(_BY_USE, label), {"load": SKIPPED, "basis": place.heating}
    yield from _rough_load(answers)


def _load_hint(answers: Answers) -> str:
    better = answers.tr(
        "If you do not know it: your yearly use gives a far better figure than the register."
    )
    has_use = register_load(answers) and answers["age"] == "existing"
    return lines(building.LOAD.hint(answers), better if has_use else "")


def _lines(answers: Answers) -> Iterator[Offer]:
    if (place := place_of(answers)) and place.line:
        label = answers.tr("About {line}, by the map", line=answers.tr.quantity(place.line, "m"))
        yield Choice(f"{place.line} m", label), {}


def _could_measure(answers: Answers) -> bool:
    if (
        answers["line"] != SKIPPED
        or ASKED_AT in answers.given
        or "line" in answers.tariff.spec.leave_out
    ):
        return False
    return bool((register := _register(answers)) and register.has_mains)


NETWORK = replace(
    building.NETWORK,
    resets=lambda a, answer: (
        *(ASKED_AT, "place", *_of_the_earlier_building(a, answer)),
        *building.NETWORK.resets(a, answer),
    ),
)
KIND = _offering(building.KIND, lambda a: _to_address(a, "kind"), first=False)
LOAD = replace(_offering(building.LOAD, _loads, first=True), hint=_load_hint)
BASIS = _offering(
    load_questions.QUESTIONS[0],
    lambda a: iter([*_to_address(a, "basis"), *_rough_load(a)]),
    first=False,
)
LINE = _offering(building.LINE, _lines, first=True)
MEASURE = _offering(
    Question(
        id="measure",
        title=text("Line from the map"),
        prompt=text("I can estimate the length from the address. Shall I?"),
        choices=lambda a: [Choice("no", a.tr("Leave it open"), f"{words.NO}|{words.SKIP}")],
        applies=_could_measure,
    ),
    lambda a: _to_address(a, "line"),
    first=True,
)
