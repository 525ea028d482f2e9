"""Files sent into a form. An album gets one reply, not one for each photo."""

import mimetypes

from bot.dialogue import screens, statements
from bot.dialogue.forms import FilledForm
from bot.dialogue.questions.contact_questions import MAX_REMARK
from bot.dialogue.state import Album
from bot.dialogue.turn import Turn
from bot.messaging.incoming import Upload
from bot.messaging.markup import as_plain, lines
from bot.messaging.messages import Screen, flat
from bot.records.attachment import Attachment
from locales.translator import Translator

_MEGABYTE = 1024 * 1024
_STILL_KINDS = ("photo", "document")
_SPOKEN_KINDS = ("voice", "audio", "video_note")


def refusal(tr: Translator, file: Attachment, *, recordings: bool = False) -> str | None:
    """Why a file cannot be taken, or None if it can. `recordings` lets sound and film pass."""
    if recordings and _is_recording(file):
        return None
    if file.kind in _SPOKEN_KINDS:
        return tr("I cannot listen to voice messages. Please type your answer.")
    if file.size > screens.MAX_FILE_MB * _MEGABYTE:
        return tr("That file is larger than {size} MB.", size=screens.MAX_FILE_MB)
    if not _is_picture_or_pdf(file):
        return tr("I can take PDF files and photos only.")
    return None


def _is_recording(file: Attachment) -> bool:
    return file.kind not in _STILL_KINDS or file.mime_type.startswith(("audio/", "video/"))


def _is_picture_or_pdf(file: Attachment) -> bool:
    """Either the type that the sender states or the file's name may say so."""
    if file.kind == "photo":
        return True
    type_by_name, _ = mimetypes.guess_type(file.name)
    types = (file.mime_type, type_by_name or "")
    return any(mime_type.startswith(("image/", "application/pdf")) for mime_type in types)


def first_of_album(turn: Turn, album: str | None, outcome: str) -> bool:
    """Note that a file of the album had this outcome, and return whether it is the first that did.

    A file that was sent by itself is always the first.
    """
    if album is None:
        return True
    conversation = turn.conversation
    if conversation.album is None or conversation.album.id != album:
        conversation.album = Album(id=album)
    if outcome in conversation.album.reported:
        return False
    conversation.album.reported.append(outcome)
    return True


def attach(turn: Turn, filled: FilledForm, upload: Upload) -> None:
    """Add the file to the form and its caption to the remark, or say why that cannot be done."""
    tr = turn.tr
    form = filled.form
    if reason := _refusal_in_form(filled, upload.file):
        if first_of_album(turn, upload.album, reason):
            turn.show(warning=reason)
        return
    if upload.file not in form.files:
        form.files.append(upload.file)
    statements.clear_focus(form)
    lead = "✓ " + (tr("Your files are attached.") if upload.album else tr("The file is attached."))
    remark = lines(form.answers.get("remark"), as_plain(upload.text))
    if len(remark) > MAX_REMARK:
        lead = lines(lead, tr("Its caption was too long for the remark and is left out."))
    elif remark:
        form.answers["remark"] = remark
    if not upload.album:
        turn.show(lead)
    elif first_of_album(turn, upload.album, "attached") or upload.text:
        _confirm_album(turn, filled, lead)


def _refusal_in_form(filled: FilledForm, file: Attachment) -> str | None:
    tr = filled.tr
    is_complete = filled.form.inquiring and not filled.unanswered
    if file.kind in _STILL_KINDS and not is_complete:
        return tr("You can attach files at the end, before you send the inquiry.")
    if len(filled.form.files) >= screens.MAX_FILES:
        return tr("I can take {count} files at most.", count=screens.MAX_FILES)
    return refusal(tr, file)


def _confirm_album(turn: Turn, filled: FilledForm, text: str) -> None:
    """Reply without the summary, whose list would lack the photos that are still on their way."""
    summary_rows = screens.summary_buttons(turn.filled(filled.form))
    show_summary = screens.button(filled, "files", turn.tr("Show the summary"), "again")
    turn.show(screen=Screen(text=text, buttons=[summary_rows[0], [show_summary]]))
    filled.form.buttons += flat(summary_rows)
