"""Says whose fault a refusal by the Bot API is. Only its description tells: 400 and 403 are used for everything."""

from kentongan_runtime.delivery.provider import AmbiguousFailure, Failure, PermanentFailure, TemporaryFailure

_ABOUT_THE_BOT = ("logged out", "frozen_method_invalid")
_ABOUT_THE_CHAT = (
    "chat not found",
    "user not found",
    "user is deactivated",
    "chat was deleted",
    "chat is deactivated",
    "bot was blocked",
    "bot was kicked",
    "bot is not a member",
    "bot can't initiate conversation",
    "bot can't send messages to bots",
    "not enough rights to send",
    "have no rights to send",
    "have no write access to the chat",
    "need administrator rights in the channel",
    "chat_write_forbidden",
    "chat_restricted",
    "topic_closed",
)


def failure_of(status: int, description: str, retry_after: float | None) -> Failure:
    """Return the failure that a refusal means.

    Telegram may change its words, so one that is not recognised is tried again.
    """
    detail, words = f"{status} {description}", description.lower()
    if status == 429:  # it does not say whether the limit is the chat's or the bot's
        return AmbiguousFailure(detail, retry_after=retry_after or 1)
    if status in (401, 404) or any(each in words for each in _ABOUT_THE_BOT):
        return PermanentFailure(detail, provider=True)
    if status not in (400, 403):
        return TemporaryFailure(detail, provider=True)
    if any(each in words for each in _ABOUT_THE_CHAT):
        return PermanentFailure(detail)
    return AmbiguousFailure(detail)
