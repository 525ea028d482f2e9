"""Where someone is reached: telegram:123, telegram:-100#7 in a topic, terminal:0, mail:rafz."""

from typing import Literal

Address = str
Channel = Literal["telegram", "terminal", "mail", "none"]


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
