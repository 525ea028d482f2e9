"""Logs without the token, and without exceptions' messages, which may quote what was typed."""

import asyncio
import logging
import re
import traceback
import warnings
from typing import Any

_TOKEN = re.compile(r"\d{3,}(:|%3A)[\w-]{20,}")


class _Formatter(logging.Formatter):
    def __init__(self, secrets: list[str]) -> None:
        super().__init__("%(asctime)s %(levelname)s %(message)s", "%Y-%m-%d %H:%M:%S")
        self._secrets = secrets

    def formatException(self, ei: Any) -> str:
        frames = traceback.extract_tb(ei[2])[-6:]
        places = (f"  {frame.filename}:{frame.lineno} in {frame.name}" for frame in frames)
        return "\n".join((f"  {ei[0].__name__ if ei[0] else '?'}", *places))

    def format(self, record: logging.LogRecord) -> str:
        record.exc_text = None
        text = super().format(record)
        for secret in self._secrets:
            text = text.replace(secret, "***")
        return _TOKEN.sub("***", text)


def configure(secrets: list[str], level: int = logging.INFO) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(_Formatter(secrets))
    # Libraries log whole updates and addresses, so only their worst is heard.
    logging.basicConfig(level=logging.CRITICAL, handlers=[handler], force=True)
    logging.getLogger("bot").setLevel(level)
    warnings.simplefilter("ignore")


def log_loop_error(_: asyncio.AbstractEventLoop, context: dict[str, Any]) -> None:
    logging.getLogger(__name__).error("A background task failed", exc_info=context.get("exception"))
