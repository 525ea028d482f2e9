"""The same dialogue on stock python-telegram-bot, storing and calculating nothing.

`concurrent` uses concurrent_updates(True), `conversation` a ConversationHandler. Both answer a
tap and send the next question at the same time, which is the quickest that the library allows.
"""

import asyncio
import os
import sys

from telegram import InlineKeyboardButton, InlineKeyboardMarkup, Update
from telegram.ext import Application, ConversationHandler, TypeHandler

from tests.support.people import main_path

STEPS = main_path()


async def ask(update, context):
    step = context.chat_data.get("step", 0)
    following = context.chat_data["step"] = (step + 1) % len(STEPS)
    action, keyboard = STEPS[following][0], None
    if action[0] == "[":
        keyboard = InlineKeyboardMarkup([[InlineKeyboardButton(action[1:], callback_data="x")]])
    calls = [update.effective_chat.send_message(STEPS[step][1], reply_markup=keyboard)]
    await asyncio.gather(
        *calls, *([update.callback_query.answer()] if update.callback_query else [])
    )
    return following or ConversationHandler.END


if __name__ == "__main__":
    builder = Application.builder().token(os.environ["FERNWAERME_TOKEN"])
    builder.base_url(os.environ["FERNWAERME_API_URL"] + "/bot").pool_timeout(60).read_timeout(60)
    handler = TypeHandler(Update, ask)
    if sys.argv[1] == "concurrent":
        builder.concurrent_updates(True)
    else:
        handler = ConversationHandler([handler], {n: [handler] for n in range(len(STEPS))}, [])
    application = builder.build()
    application.add_handler(handler)
    application.run_polling()
