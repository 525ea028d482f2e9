"""What the postman still takes from here."""

import re

_PICTURE = re.compile(r"^(\x02?)[\u2300-\u2712\u2714-\u2bff\U0001f000-\U0001faff]\ufe0f? ")


def without_picture(text: str) -> str:
    return _PICTURE.sub(r"\1", text)
