"""The Telegram channel: sends each bulletin's text to chats through a bot, and then its pictures."""

import kentongan_compat  # noqa: F401 - for this package's old names
