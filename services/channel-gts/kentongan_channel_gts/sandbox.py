"""Runs a message switch on loopback: an SFTP server that collects and checks each file as it gets its name.."""

import os
import re
import secrets
from collections import deque
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import asyncssh

from kentongan_runtime import sandbox
from kentongan_runtime.sandbox import LOOPBACK, Arrival, Inbox

_FRAME = re.compile(rb"(\d{8})(AN|00)")
_MESSAGE = re.compile(
    rb"\x01\r\r\n(\d{3}|\d{5})\r\r\n([A-Z]{4}\d\d [A-Z]{4} \d{6}(?: (?:RR|CC)[A-X])?)\r\r\n"
    rb"((?:[A-Z0-9 \-?:().,'=/+]{0,69}\r\r\n)+)\x03"
)


def messages_in(content: bytes, kind: bytes) -> Iterator[tuple[int, str, str]]:
    """Yield each message's sequence number, heading and text. Raise `ValueError` at the first fault."""
    while content:
        frame = _FRAME.match(content)
        if not frame or frame[2] != kind or (length := int(frame[1])) > min(15_000, len(content) - 10):
            raise ValueError("a wrong length or format")
        if not (message := _MESSAGE.fullmatch(content[10 : 10 + length])):
            raise ValueError("a wrong envelope, character or line length")
        yield int(message[1]), message[2].decode(), message[3].decode().replace("\r\r\n", "\n").rstrip()
        content = content[10 + length :]


class Receiver(sandbox.Receiver):
    """Stands in for a switch, and records an arrival for each well-formed message."""

    # No `refuse`: a switch cannot say that a recipient is gone for good, since a missing folder may come back.
    moods = ("accept", "busy", "deny", "hang")

    def __init__(self, inbox: Inbox, folder: Path) -> None:
        super().__init__(inbox, folder)
        self.root, self.password = folder / "gts-switch", secrets.token_urlsafe()
        self.connections: set[asyncssh.SSHServerConnection] = set()
        self._key = asyncssh.generate_private_key("ssh-ed25519")
        self._seen: deque[tuple[str, str]] = deque(maxlen=2000)

    async def start(self) -> None:
        self.root.mkdir(parents=True, exist_ok=True)
        self._server = await asyncssh.listen(
            LOOPBACK,
            self.port,
            server_factory=partial(_Login, self),
            server_host_keys=[self._key],
            sftp_factory=partial(_Files, self),
            gss_host=None,
        )
        self.port = self._server.get_port()

    async def stop(self) -> None:
        self._server.close()
        for connection in list(self.connections):
            connection.abort()
        await self._server.wait_closed()

    def settings(self) -> dict[str, Any]:
        switch = {"type": "sftp", "host": LOOPBACK, "port": self.port, "username": "bmkg", "password": self.password}
        host_keys = [self._key.export_public_key().decode().strip()]
        return {"heading": "WEIO22 WIIX", "destinations": {"switch": switch | {"host_keys": host_keys}}}

    def address(self, number: int) -> str:
        (self.root / f"centre-{number}").mkdir(parents=True, exist_ok=True)
        return f"switch/centre-{number}"

    def address_of(self, file: Path) -> str:
        return "/".join(["switch", *file.parent.relative_to(self.root.resolve()).parts])

    def collect(self, file: Path) -> None:
        """Record a file's messages, and remove it. Like a real switch, it drops a heading that it has had."""
        content, address = file.read_bytes(), self.address_of(file)
        file.unlink()
        if not re.fullmatch(r"[A-Z]{4}\d{8}\.ua", file.name):
            raise ValueError("a wrong file name")
        for _, heading, text in list(messages_in(content, b"00")):
            if (address, heading) not in self._seen:
                self._seen.append((address, heading))
                self.inbox.add(Arrival("gts", address, text))


class _Login(asyncssh.SSHServer):
    def __init__(self, switch: Receiver) -> None:
        self._switch = switch

    def connection_made(self, conn: asyncssh.SSHServerConnection) -> None:
        self._connection = conn
        self._switch.connections.add(conn)

    def connection_lost(self, exc: Exception | None) -> None:
        self._switch.connections.discard(self._connection)

    def password_auth_supported(self) -> bool:
        return True

    def validate_password(self, username: str, password: str) -> bool:
        return secrets.compare_digest(password.encode(), self._switch.password.encode())


class _Files(asyncssh.SFTPServer):
    def __init__(self, switch: Receiver, channel: asyncssh.SSHServerChannel[bytes]) -> None:
        super().__init__(channel, chroot=os.fsencode(switch.root))
        self._switch = switch

    async def open(self, path: bytes, pflags: int, attrs: asyncssh.SFTPAttrs) -> object:
        mood = self._switch.mood_for(self._switch.address_of(Path(os.fsdecode(self.map_path(path)))))
        if mood == "refuse":
            raise asyncssh.SFTPNoSuchFile("No such file")
        if mood == "deny":
            raise asyncssh.SFTPPermissionDenied("Permission denied")
        if mood != "accept":
            await self._switch.hang()
            raise asyncssh.SFTPFailure("No space left on device")
        return super().open(path, pflags, attrs)

    def rename(self, oldpath: bytes, newpath: bytes) -> None:
        super().rename(oldpath, newpath)
        try:
            self._switch.collect(Path(os.fsdecode(self.map_path(newpath))))
        except ValueError as fault:
            raise asyncssh.SFTPFailure(f"The file has {fault}") from None

    def symlink(self, oldpath: bytes, newpath: bytes) -> None:
        raise asyncssh.SFTPOpUnsupported("A switch takes only files")
