"""Files sent into a form. An album gets one reply, not one for each photo."""

from bot.chat.events import Attachment, Upload
from bot.chat.markup import lines
from bot.chat.messages import Text
from bot.dialogue import screens
from bot.dialogue.contact_questions import MAX_REMARK
from bot.dialogue.forms import Position
from bot.dialogue.turn import Turn, flat
from locales.translator import Translator


def refusal(tr: Translator, file: Attachment) -> str | None:
    """Why a file cannot be taken, if it cannot."""
    if file.size > screens.MAX_FILE_MB * 1024 * 1024:
        return tr("That file is larger than {size} MB.", size=screens.MAX_FILE_MB)
    picture = file.kind == "photo" or file.mime_type.startswith("image/")
    if not (picture or file.mime_type == "application/pdf" or file.name.lower().endswith(".pdf")):
        return tr("I can take PDF files and photos only.")
    return None


def first_of_album(turn: Turn, album: str | None, outcome: str) -> bool:
    """Whether this outcome has not yet been reported for the album."""
    if album is None:
        return True
    known = turn.conversation.album.split("\n")
    known = known if known[0] == album else [album]
    turn.conversation.album = "\n".join(dict.fromkeys([*known, outcome]))
    return outcome not in known[1:]


def attach(turn: Turn, position: Position, upload: Upload) -> None:
    tr, form = turn.world.tr, position.form
    refused = refusal(tr, upload.file)
    if not form.inquiring or position.progress.next:
        refused = tr("You can attach files at the end, before you send the inquiry.")
    elif len(form.files) >= screens.MAX_FILES:
        refused = tr("I can take {count} files at most.", count=screens.MAX_FILES)
    if refused:
        if first_of_album(turn, upload.album, refused):
            turn.show("⚠️ " + refused)
        return
    if upload.file not in form.files:
        form.files.append(upload.file)
    form.focus, form.editing = None, False
    lead = "✓ " + (tr("Your files are attached.") if upload.album else tr("The file is attached."))
    remark = lines(form.answers.get("remark"), upload.caption)
    if len(remark) > MAX_REMARK:
        lead = lines(lead, tr("Its caption was too long for the remark and is left out."))
    elif remark:
        form.answers["remark"] = remark
    if not upload.album:
        turn.show(lead)
    elif first_of_album(turn, upload.album, "attached") or upload.caption:
        # The other photos are still on their way, so a list of files would be wrong.
        rows = screens.summary_buttons(Position(turn.world, form))
        overview = screens.button(position, "files", "again", tr("Show the summary"))
        turn.show(screen=Text(text=lead, buttons=[rows[0], [overview]]))
        turn.conversation.buttons += flat(rows)
