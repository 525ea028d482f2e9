"""Logs without the token, and without exceptions' messages, which may quote what was typed."""

import asyncio
import logging
import re
import traceback
import warnings
from typing import Any

_TOKEN = re.compile(r"\d{3,}(:|%3A)[\w-]{20,}")
_FRAMES_SHOWN = 6


class _RedactingFormatter(logging.Formatter):
    """Blanks secrets, and shows of an exception only its type and where it was raised."""

    def __init__(self, secrets: list[str]) -> None:
        super().__init__("%(asctime)s %(levelname)s %(message)s", "%Y-%m-%d %H:%M:%S")
        self._secrets = secrets

    def formatException(self, ei: Any) -> str:
        error_type, _, trace = ei
        lines = [error_type.__name__ if error_type else "?"]
        for frame in traceback.extract_tb(trace)[-_FRAMES_SHOWN:]:
            lines.append(f"{frame.filename}:{frame.lineno} in {frame.name}")
        return "\n".join(f"  {line}" for line in lines)

    def format(self, record: logging.LogRecord) -> str:
        record.exc_text = None  # another formatter may have cached the full traceback there
        text = super().format(record)
        for secret in self._secrets:
            text = text.replace(secret, "***")
        return _TOKEN.sub("***", text)


def configure(secrets: list[str], level: int = logging.INFO) -> None:
    """Send the bot's log to standard error, with the given secrets and any token blanked."""
    handler = logging.StreamHandler()
    handler.setFormatter(_RedactingFormatter(secrets))
    # Libraries log whole updates and addresses, so only their critical messages are let through.
    logging.basicConfig(level=logging.CRITICAL, handlers=[handler], force=True)
    logging.getLogger("bot").setLevel(level)
    warnings.simplefilter("ignore")


def log_loop_error(_: asyncio.AbstractEventLoop, context: dict[str, Any]) -> None:
    """Log a task's unhandled error. The event loop's own handler would print its message."""
    logging.getLogger(__name__).error("A background task failed", exc_info=context.get("exception"))
