"""Files sent into a form. An album gets one reply, not one for each photo."""

import mimetypes

from bot.dialogue import screens
from bot.dialogue.forms import FilledForm
from bot.dialogue.questions.contact import MAX_REMARK
from bot.dialogue.state import Album
from bot.dialogue.turn import Turn
from bot.messaging.incoming import Upload
from bot.messaging.markup import as_plain, lines
from bot.messaging.messages import Screen, flat
from bot.records.attachment import Attachment
from locales.translator import Translator


def refusal(tr: Translator, file: Attachment, *, recordings: bool = False) -> str | None:
    """Why a file cannot be taken, if it cannot. `recordings` lets sound and film pass."""
    types = [file.mime_type, mimetypes.guess_type(file.name)[0] or ""]
    recording = file.kind not in ("photo", "document") or file.mime_type.startswith(
        ("audio/", "video/")
    )
    if recording and recordings:
        return None
    if file.kind in ("voice", "audio", "video_note"):
        return tr("I cannot listen to voice messages. Please type your answer.")
    if file.size > screens.MAX_FILE_MB * 1024 * 1024:
        return tr("That file is larger than {size} MB.", size=screens.MAX_FILE_MB)
    if file.kind != "photo" and not any(t.startswith(("image/", "application/pdf")) for t in types):
        return tr("I can take PDF files and photos only.")
    return None


def first_of_album(turn: Turn, album: str | None, outcome: str) -> bool:
    """Whether this outcome has not yet been reported for the album."""
    if album is None:
        return True
    known = turn.conversation.album
    known = turn.conversation.album = known if known and known.id == album else Album(id=album)
    if first := outcome not in known.reported:
        known.reported.append(outcome)
    return first


def attach(turn: Turn, filled: FilledForm, upload: Upload) -> None:
    tr, form = turn.tr, filled.form
    refused = refusal(tr, upload.file)
    if upload.file.kind in ("photo", "document") and (not form.inquiring or filled.unanswered):
        refused = tr("You can attach files at the end, before you send the inquiry.")
    elif len(form.files) >= screens.MAX_FILES:
        refused = tr("I can take {count} files at most.", count=screens.MAX_FILES)
    if refused:
        if first_of_album(turn, upload.album, refused):
            turn.show(warning=refused)
        return
    if upload.file not in form.files:
        form.files.append(upload.file)
    form.focus, form.editing = None, False
    lead = "✓ " + (tr("Your files are attached.") if upload.album else tr("The file is attached."))
    remark = lines(form.answers.get("remark"), as_plain(upload.text))
    if len(remark) > MAX_REMARK:
        lead = lines(lead, tr("Its caption was too long for the remark and is left out."))
    elif remark:
        form.answers["remark"] = remark
    if not upload.album:
        turn.show(lead)
    elif first_of_album(turn, upload.album, "attached") or upload.text:
        # The other photos are still on their way, so a list of files would be wrong.
        rows = screens.summary_buttons(turn.filled(form))
        overview = screens.button(filled, "files", tr("Show the summary"), "again")
        turn.show(screen=Screen(text=lead, buttons=[rows[0], [overview]]))
        form.buttons += flat(rows)
