"""Where someone is reached: telegram:123, telegram:-100#7 in a topic, terminal:0, mail:rafz.

On the web each form is a chat of its own, web:VISITOR.FORM. E-mail to it goes to post:VISITOR.FORM.
"""

from typing import Literal

Address = str
Channel = Literal["telegram", "terminal", "web", "mail", "post", "none"]


def address(channel: Channel, who: object, topic: object = None) -> Address:
    return f"{channel}:{who}#{topic}" if topic else f"{channel}:{who}"


def parts(whole: Address) -> tuple[str, str, str]:
    """Its channel, that channel's name for the chat, and the topic."""
    channel, _, rest = whole.partition(":")
    who, _, topic = rest.partition("#")
    return channel, who, topic


def without_topic(whole: Address) -> Address:
    return whole.partition("#")[0]


def is_terminal(whole: Address) -> bool:
    """It is the operator's own, and its messages wait until somebody opens it."""
    return parts(whole)[0] == "terminal"


def is_offline(whole: Address | None) -> bool:
    """Of an owner who has phoned or written a letter. The bot cannot reach them."""
    return parts(whole or "")[0] == "none"


def is_web(whole: Address | None) -> bool:
    return (whole or "").startswith("web:")


def person(whole: Address) -> str:
    """A pattern for all the chats of the same person."""
    return whole.partition(".")[0] + ".*" if is_web(whole) else whole
