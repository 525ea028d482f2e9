"""What the postman still takes from here."""

from bot.messaging.messages import Screen


def offer_number(screen: Screen) -> int | None:
    return screen.presented_offer
