"""What the owner sees at each step of a form."""

from functools import partial

from bot.dialogue import words
from bot.dialogue.forms import FilledForm
from bot.dialogue.question import Doubt, Question
from bot.dialogue.questions import customer as customer_questions
from bot.dialogue.questions import load as load_questions
from bot.dialogue.questions.extra import FUEL_COST
from bot.documents import description, estimate_text, headline, privacy
from bot.messaging.actions import InForm, tag
from bot.messaging.checksum import checksum
from bot.messaging.markup import bold, lines, paragraphs
from bot.messaging.messages import Button, ButtonRole, Keyboard, Screen, Section, action_button
from bot.records.statuses import KINDS

MAX_FILES = 10
MAX_FILE_MB = 20
_ESTIMATING_QUESTIONS = 4
_ESTIMATING = {question.id for question in load_questions.QUESTIONS}
_SHORT_LABEL = 15


def button(
    filled: FilledForm,
    screen: str,
    label: str,
    *action: str,
    typed: str = "",
    icon: str = "",
    role: ButtonRole = "plain",
) -> Button:
    """Makes a button of that screen. `action` is its verb, then any value and checksum."""
    in_form = InForm(filled.form.id, screen, *action)
    return action_button(label, in_form, words=typed, icon=icon, role=role)


def _back(filled: FilledForm, screen: str) -> Button:
    return button(filled, screen, "← " + filled.tr("Back"), "back", typed=words.BACK, role="quiet")


def _rows(buttons: list[Button]) -> Keyboard:
    """Two share a row only if neither label is then cut off on a phone."""
    rows: Keyboard = []
    for one in buttons:
        if (
            rows
            and len(rows[-1]) == 1
            and max(len(one.label), len(rows[-1][0].label)) <= _SHORT_LABEL
        ):
            rows[-1].append(one)
        else:
            rows.append([one])
    return rows


def _heading(filled: FilledForm, question: Question) -> str:
    tr = filled.tr
    ids = filled.counted(question.part) if question.counted else []
    if question.id in ids and not filled.form.editing:
        place = {"n": ids.index(question.id) + 1, "total": len(ids)}
        if question.part == "contact":
            return tr("Inquiry, step {n} of {total}", **place)
        return tr("Question {n} of {total}", **place)
    if question.id in _ESTIMATING and filled.find("basis") and not filled.form.editing:
        n = sum(
            q.id in _ESTIMATING for q in filled.questions[: filled.questions.index(question) + 1]
        )
        total = _ESTIMATING_QUESTIONS + (n > 1 and filled.answers.get("basis") == "logs")
        return tr("Estimating the load: {n} of {total}", n=n, total=total)
    return question.title(filled.answers)


def question_screen(filled: FilledForm, question: Question, doubt: Doubt | None = None) -> Screen:
    """A doubt replaces the prompt while the owner is asked what they meant."""
    tr, answers, form = filled.tr, filled.answers, filled.form
    one = partial(button, filled, tag(question.id))
    so_far = ""
    ask = doubt.text if doubt else ""
    if form.doubts:
        choices, only = [], len(form.doubts) == 1
        for n, value in enumerate(form.doubts):
            label = question.shown(answers, value)
            label = tr("Yes, {value}", value=label[:40]) if only else label
            labels = doubt.labels if doubt else None
            yes = words.YES if only or (labels and n == 0) else ""
            label = labels[n] if labels else label
            choices.append(one(label, "pick", str(n), checksum(value), typed=yes, role="meaning"))
        choices.append(one(tr("No, type it again"), "again", typed=words.NO))
    else:
        choices = [
            one(c.label, "choose", tag(c.value), typed=c.words, role="choice")
            for c in question.choices(answers)
        ]
        if question.id in answers:
            so_far = tr("So far: {value}", value=question.shown(answers, answers[question.id]))
            choices.append(one(tr("Leave it as it is"), "keep", typed=words.CONTINUE))
    tools = []
    if (
        form.editing
        or filled.before(question)
        or (question.part == "contact" and not form.straight)
    ):
        tools.append(_back(filled, tag(question.id)))
    if question.explanation:
        tools.append(one(tr("Explanation"), "explain", icon="💡", role="quiet"))
    # A prompt's first line is the question itself, and any further lines explain it.
    asked, _, explained = (ask or question.prompt(answers)).partition("\n")
    return Screen(
        heading=_heading(filled, question),
        question=asked,
        text=explained,
        hint="" if ask else question.hint(answers),
        sections=[Section(text=so_far)] if so_far else [],
        buttons=_rows(choices) + ([tools] if tools else []),
        asks_for="text" if question.read else None,
        wants_number=question.measure is not None,
    )


def _special_cases(filled: FilledForm) -> list[Question]:
    questions = filled.questions
    return [q for q in questions if q.optional and q.part == "building" and q is not FUEL_COST]


def estimate_buttons(filled: FilledForm) -> Keyboard:
    tr = filled.tr
    screen = "e" + filled.stamp("building")
    one = partial(button, filled, screen)
    inquire = one(tr("Make an inquiry"), "inquire", typed="@say.inquire", icon="✉️", role="main")
    keyboard = [[inquire]]
    if filled.estimate:
        keyboard.append(
            [one("PDF", "pdf", icon="📄"), one(tr("Calculation"), "working", icon="🧮")]
        )
        if filled.find(FUEL_COST.id) and not filled.answers.get(FUEL_COST.id):
            keyboard.append([one(tr("Is it cheaper than today?"), "open", FUEL_COST.id)])
        if _special_cases(filled):
            keyboard.append([one(tr("Special cases"), "menu", "special")])
    follow = one(tr("Subscribe to price changes"), "follow", typed="@say.subscribe", icon="🔔")
    change = one(tr("Change answers"), "menu", "edit", typed="@say.change")
    return [*keyboard, [follow], [_back(filled, screen), change]]


def _no_estimate(filled: FilledForm) -> str:
    tr = filled.tr
    if filled.profile.kw is None:
        return tr("Without a load I cannot estimate the costs. The operator will look into it.")
    return tr("The tariff has no price for this building. The operator will look into it.")


def _estimate(filled: FilledForm) -> Screen:
    tr, profile = filled.tr, filled.profile
    if filled.estimate:
        page = estimate_text.estimate_screen(tr, filled.estimate, profile)
    else:
        building = lines(description.building(tr, profile), description.figures(tr, profile))
        anyway = tr("You can send an inquiry all the same.")
        text = paragraphs(building, _no_estimate(filled), anyway)
        page = Screen(page_title=tr("Your building"), text=text)
    return page.with_buttons(estimate_buttons(filled))


def summary_buttons(filled: FilledForm) -> Keyboard:
    tr, screen = filled.tr, "s" + filled.stamp()
    one = partial(button, filled, screen)
    attach = one(tr("Attach a file"), "menu", "files", typed="@say.attach", icon="📎")
    return [
        [one(tr("Send"), "send", filled.prices, typed="@say.send", icon="✅", role="main")],
        [*[one(tr("Remark"), "open", "remark")] * (filled.form.goal != "question"), attach],
        [_back(filled, screen), one(tr("Change answers"), "menu", "edit", typed="@say.change")],
    ]


def _attachments(filled: FilledForm) -> Section:
    names = [file.name or filled.tr("Photo") for file in filled.form.files]
    return Section(title=filled.tr("Attachments"), items=names)


def _summary(filled: FilledForm) -> Screen:
    tr, answers, estimate = filled.tr, filled.answers, filled.estimate
    network = answers.tariff.spec.name
    return Screen(
        heading=tr("Your inquiry to {network}", network=network),
        text=tr("Is all of this right?"),
        sections=[
            Section(text=lines(answers["name"], answers["address"], answers["contact"])),
            Section(rows=description.rows(tr, filled.profile, estimate)),
            Section(title=tr("Remark"), text=answers.get("remark", "")),
            _attachments(filled),
            headline.totals(tr, estimate) if estimate else Section(text=_no_estimate(filled)),
            Section(text=privacy.consent_note(tr, filled.settings, network, answers.on_web)),
        ],
        buttons=summary_buttons(filled),
    )


def _request_summary(filled: FilledForm) -> Screen:
    tr, answers = filled.tr, filled.answers
    network = answers.tariff.spec.name
    return Screen(
        heading=f"{tr(KINDS[filled.form.goal])} · {network}",
        text=tr("Is all of this right?"),
        sections=[
            Section(text=lines(*map(answers.get, ("name", "address", "contact")))),
            Section(text=lines(customer_questions.matter(answers, tr), answers.get("remark"))),
            _attachments(filled),
            Section(
                text=bold(note) if (note := customer_questions.not_yet_binding(answers)) else ""
            ),
            Section(text=privacy.consent_note(tr, filled.settings, network, answers.on_web)),
        ],
        buttons=summary_buttons(filled),
    )


def menu(filled: FilledForm, name: str, prompt: str, questions: list[Question]) -> Screen:
    answers = filled.answers
    rows = [
        (q.title(answers), q.shown(answers, answers[q.id])) for q in questions if q.id in answers
    ]
    buttons = [button(filled, name, q.title(answers), "open", tag(q.id)) for q in questions]
    keyboard = [*_rows(buttons), [_back(filled, name)]]
    return Screen(heading=prompt, sections=[Section(rows=rows)], buttons=keyboard)


def _files(filled: FilledForm) -> Screen:
    text = filled.tr(
        "Send me a PDF or a photo now, with the paper clip 📎: for example the SIA calculation or "
        "a site plan. Up to {count} files of {size} MB each.",
        count=MAX_FILES,
        size=MAX_FILE_MB,
    )
    if filled.answers.on_web:
        text = filled.tr(
            "Choose a PDF or a photo: for example the SIA calculation or a site plan. Up to "
            "{count} files of {size} MB each.",
            count=MAX_FILES,
            size=MAX_FILE_MB,
        )
    buttons = [_back(filled, "files")]
    if filled.form.files:
        buttons.append(button(filled, "files", filled.tr("Remove all files"), "detach"))
    return Screen(
        page_title=filled.tr("Attach a file"),
        text=text,
        sections=[_attachments(filled)],
        buttons=[buttons],
        asks_for="file",
    )


def screen(filled: FilledForm) -> Screen:
    tr = filled.tr
    match filled.step:
        case "edit":
            answered = [q for q in filled.questions if q.id in filled.answers]
            return menu(filled, "edit", tr("What would you like to change?"), answered)
        case "special":
            prompt = tr("Does one of these apply to you?")
            return menu(filled, "special", prompt, _special_cases(filled))
        case "files":
            return _files(filled)
    if filled.question:
        return question_screen(filled, filled.question)
    if filled.form.goal != "inquiry":
        return _request_summary(filled)
    return _summary(filled) if filled.form.inquiring else _estimate(filled)
