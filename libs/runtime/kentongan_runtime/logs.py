"""Sets up logging: one JSON object a line on standard error, ours and the libraries' alike."""

import json
import logging
import sys
import warnings
from typing import Any

import structlog
from structlog.typing import EventDict

from kentongan_runtime.redaction import redacted


def configure(level: str) -> None:
    shared: list[structlog.typing.Processor] = [
        structlog.contextvars.merge_contextvars,
        structlog.stdlib.add_log_level,
        structlog.processors.TimeStamper("iso", key="time"),
        structlog.processors.format_exc_info,
    ]
    structlog.configure(
        processors=[*shared, structlog.stdlib.ProcessorFormatter.wrap_for_formatter],
        wrapper_class=structlog.make_filtering_bound_logger(level),
        logger_factory=lambda *_: logging.getLogger("kentongan"),
    )
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(structlog.stdlib.ProcessorFormatter(processor=_as_json, foreign_pre_chain=shared))
    # Below WARNING the libraries log URLs and protocol lines, and those hold passwords.
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.captureWarnings(True)
    warnings.filterwarnings("ignore", ".* is deprecated")  # one library's notice to another, of no use to an operator
    logging.getLogger("kentongan").setLevel(logging.DEBUG)
    # It logs every attempt to reconnect. The bus reports the outage itself.
    logging.getLogger("aiokafka").setLevel(logging.WARNING if level == "debug" else logging.CRITICAL)


def _as_json(_logger: Any, _method: str, entry: EventDict) -> str:
    return redacted(json.dumps({"time": entry.pop("time"), "message": entry.pop("event"), **entry}, default=str))
