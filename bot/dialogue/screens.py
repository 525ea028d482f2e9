"""What the owner sees at each position of a form.

A button's data reads f:<form>:<screen>:<action>, so an old, doubled or forged tap is recognised.
"""

from bot.chat.checksum import checksum
from bot.chat.markup import bold, lines, paragraphs, section
from bot.chat.messages import Button, Keyboard, Text
from bot.dialogue import words
from bot.dialogue.extra_questions import FUEL_COST
from bot.dialogue.forms import Position
from bot.dialogue.question import Question
from bot.documents import description, estimate_text, privacy, wording

FORM = "f:"
MAX_FILES = 10
MAX_FILE_MB = 20
_MAIN_QUESTIONS = 5
_CONTACT_QUESTIONS = 3
_SHORT_LABEL = 15


def tag(name: str) -> str:
    """A question's id, short enough for Telegram's 64 bytes of button data."""
    return name if len(name) <= 16 else checksum(name)


def button(position: Position, screen: str, action: str, label: str, typed: str = "") -> Button:
    return Button(label=label, data=f"{FORM}{position.form.id}:{screen}:{action}", words=typed)


def _back(position: Position, screen: str) -> Button:
    return button(position, screen, "back", "← " + position.world.tr("Back"), words.BACK)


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


def _heading(position: Position, question: Question) -> str:
    tr = position.world.tr
    if question.number and not position.form.editing:
        if question.part == "contact":
            return tr("Inquiry, step {n} of {total}", n=question.number, total=_CONTACT_QUESTIONS)
        return tr("Question {n} of {total}", n=question.number, total=_MAIN_QUESTIONS)
    return question.title(position.scene)


def question_screen(position: Position, question: Question, ask: str = "") -> Text:
    """`ask` replaces the prompt while the owner is asked what they meant."""
    tr, scene, form = position.world.tr, position.scene, position.form
    screen = tag(question.id)
    answers = []
    for n, value in enumerate(form.doubts):
        label, only = question.shown(scene, value), len(form.doubts) == 1
        label = tr("Yes, {value}", value=label[:40]) if only else label
        answers.append(
            button(position, screen, f"pick:{n}:{checksum(value)}", label, words.YES * only)
        )
    if form.doubts:
        answers.append(button(position, screen, "again", tr("No, type it again"), words.NO))
    else:
        answers = [
            button(position, screen, f"choose:{tag(c.value)}", c.label, c.words)
            for c in question.choices(scene)
        ]
    so_far = ""
    if question.id in scene.answers and not form.doubts:
        so_far = tr("So far: {value}", value=question.shown(scene, scene.answers[question.id]))
        answers.append(button(position, screen, "keep", tr("Leave it as it is"), words.CONTINUE))
    tools = []
    if form.editing or position.progress.before(question) or question.part == "contact":
        tools.append(_back(position, screen))
    if question.explanation:
        tools.append(button(position, screen, "explain", "💡 " + tr("Explanation")))
    text = paragraphs(
        lines(bold(_heading(position, question)), ask or question.prompt(scene)), so_far
    )
    keyboard = _rows(answers) + ([tools] if tools else [])
    return Text(text=text, buttons=keyboard, asks_for_text=question.read is not None)


def _special_cases(position: Position) -> list[Question]:
    questions = position.progress.questions
    return [q for q in questions if q.optional and q.part == "building" and q is not FUEL_COST]


def estimate_buttons(position: Position) -> Keyboard:
    tr = position.world.tr
    screen = "e" + position.stamp("building")

    def one(action: str, label: str, typed: str = "") -> Button:
        return button(position, screen, action, label, typed)

    keyboard = [[one("inquire", "✉️ " + tr("Make an inquiry"), "anfrage|anfragen")]]
    if position.estimate:
        keyboard.append([one("pdf", "📄 PDF"), one("working", "🧮 " + tr("Calculation"))])
        if position.progress.find(FUEL_COST.id) and not position.scene.answers.get(FUEL_COST.id):
            keyboard.append([one(f"open:{FUEL_COST.id}", tr("Is it cheaper than today?"))])
        if _special_cases(position):
            keyboard.append([one("menu:special", tr("Special cases"))])
    keyboard.append([one("follow", "🔔 " + tr("Subscribe to price changes"), "abonnieren")])
    keyboard.append([_back(position, screen), one("menu:edit", tr("Change answers"), "ändern")])
    return keyboard


def _no_estimate(position: Position) -> str:
    tr = position.world.tr
    if position.profile.kw is None:
        return tr("Without a load I cannot estimate the costs. The operator will look into it.")
    return tr("The tariff has no price for this building. The operator will look into it.")


def _estimate(position: Position) -> Text:
    tr, profile = position.world.tr, position.profile
    if position.estimate:
        text = estimate_text.estimate_text(tr, position.estimate, profile)
    else:
        text = paragraphs(
            lines(description.building(tr, profile), description.figures(tr, profile)),
            _no_estimate(position),
            tr("You can send an inquiry all the same."),
        )
    return Text(text=text, buttons=estimate_buttons(position))


def summary_buttons(position: Position) -> Keyboard:
    tr = position.world.tr
    screen = "s" + position.stamp()
    send = f"send:{position.prices}"
    return [
        [button(position, screen, send, "✅ " + tr("Send"), "senden|abschicken|send")],
        [
            button(position, screen, "open:remark", tr("Remark")),
            button(position, screen, "menu:files", "📎 " + tr("Attach a file"), "datei|anhang"),
        ],
        [
            _back(position, screen),
            button(position, screen, "menu:edit", tr("Change answers"), "ändern"),
        ],
    ]


def _file_names(position: Position) -> list[str]:
    return [file.name or position.world.tr("Photo") for file in position.form.files]


def _summary(position: Position) -> Text:
    tr, answers, estimate = position.world.tr, position.scene.answers, position.estimate
    network = position.scene.tariff.spec.name
    rows = description.rows(tr, position.profile, estimate)
    remark = answers.get("remark")
    text = paragraphs(
        lines(bold(tr("Your inquiry to {network}", network=network)), tr("Is all of this right?")),
        lines(answers["name"], answers["address"], answers["contact"]),
        lines(*(f"{label}: {value}" for label, value in rows)),
        lines(bold(tr("Remark")), remark) if remark else "",
        section(tr("Attachments"), _file_names(position)),
        lines(estimate_text.totals(tr, estimate), wording.disclaimer(tr, estimate))
        if estimate
        else _no_estimate(position),
        privacy.consent_note(tr, position.world.settings, network),
    )
    return Text(text=text, buttons=summary_buttons(position))


def _menu(position: Position, name: str, prompt: str, questions: list[Question]) -> Text:
    scene = position.scene
    answers = [
        f"{q.title(scene)}: {q.shown(scene, scene.answers[q.id])}"
        for q in questions
        if q.id in scene.answers
    ]
    buttons = [button(position, name, f"open:{tag(q.id)}", q.title(scene)) for q in questions]
    return Text(
        text=paragraphs(bold(prompt), lines(*answers)),
        buttons=[*_rows(buttons), [_back(position, name)]],
    )


def _files(position: Position) -> Text:
    tr = position.world.tr
    text = tr(
        "Send me a PDF or a photo now, with the paper clip 📎: for example the SIA calculation or "
        "a site plan. Up to {count} files of {size} MB each.",
        count=MAX_FILES,
        size=MAX_FILE_MB,
    )
    if position.world.in_terminal:
        text += "\n" + tr("In the terminal, type the path of the file.")
    buttons = [_back(position, "files")]
    if position.form.files:
        buttons.append(button(position, "files", "detach", tr("Remove all files")))
    text = paragraphs(text, section(tr("Attachments"), _file_names(position)))
    return Text(text=text, buttons=[buttons], asks_for_text=True)


def screen(position: Position) -> Text:
    tr = position.world.tr
    match position.step:
        case "edit":
            answered = [q for q in position.progress.questions if q.id in position.scene.answers]
            return _menu(position, "edit", tr("What would you like to change?"), answered)
        case "special":
            prompt = tr("Does one of these apply to you?")
            return _menu(position, "special", prompt, _special_cases(position))
        case "files":
            return _files(position)
    if position.question:
        return question_screen(position, position.question)
    return _summary(position) if position.form.inquiring else _estimate(position)
