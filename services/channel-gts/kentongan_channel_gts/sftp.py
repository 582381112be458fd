"""Uploads GTS files by SFTP, to a server whose host key is known."""

import asyncio
import contextlib
import posixpath
from collections.abc import AsyncIterator, Iterator
from functools import partial

import asyncssh

from kentongan_channel_gts.envelope import framed
from kentongan_channel_gts.numbering import Batch
from kentongan_channel_gts.settings import SftpSettings
from kentongan_channel_gts.transports import (
    TRIAL_FILE,
    DestinationFault,
    NameTaken,
    Put,
    Transport,
    as_destination_faults,
)
from kentongan_runtime.redaction import cause_of


class Sftp(Transport):
    """Uploads each batch as a file, in a session of its own. The server's answer to the rename confirms it."""

    def __init__(self, settings: SftpSettings, timeout_seconds: float) -> None:
        self._settings, self._timeout_seconds = settings, timeout_seconds

    @contextlib.asynccontextmanager
    async def open(self, folder: str) -> AsyncIterator[Put]:
        path = posixpath.join(self._settings.path, folder)
        async with self._session(path) as client:
            yield partial(self._put, client, path)

    async def check(self, folder: str = "", write: bool = False) -> None:
        path = posixpath.join(self._settings.path, folder)
        async with self._session(path) as client:
            if write:
                with self._faults(path):
                    await _upload(client, posixpath.join(path, TRIAL_FILE), b"\n")
                    with contextlib.suppress(asyncssh.SFTPError):  # a delivery needs no right to remove
                        await client.remove(posixpath.join(path, TRIAL_FILE))

    @contextlib.asynccontextmanager
    async def _session(self, path: str) -> AsyncIterator[asyncssh.SFTPClient]:
        # No `async with` for the connection or a file: it would wait for a server that has just failed to answer.
        with contextlib.ExitStack() as exits:
            with self._faults(path):
                async with asyncio.timeout(self._timeout_seconds):
                    connection = exits.enter_context(contextlib.closing(await _connect(self._settings)))
                    client = await connection.start_sftp_client()
                    if not await client.isdir(path):
                        raise DestinationFault(f"{path} is not a folder on the server")
            yield client

    async def _put(self, client: asyncssh.SFTPClient, folder: str, batch: Batch) -> None:
        final, content = posixpath.join(folder, batch.file_name), framed(batch.messages, b"00")
        with self._faults(folder, uncertain=True):
            async with asyncio.timeout(self._timeout_seconds + self._settings.seconds_for(content)):
                if not await client.exists(final):
                    await _upload(client, f"{final}.tmp", content)
                    await client.rename(f"{final}.tmp", final)
                elif not await _holds(client, final, content):
                    raise NameTaken

    @contextlib.contextmanager
    def _faults(self, path: str, uncertain: bool = False) -> Iterator[None]:
        try:
            with as_destination_faults(uncertain):
                yield
        except asyncssh.SFTPPermissionDenied:
            raise DestinationFault(
                f"the server denies {self._settings.username} the right to write in {path}"
            ) from None
        except asyncssh.Error as error:
            was_answered = isinstance(error, asyncssh.SFTPFailure | asyncssh.SFTPNoSuchFile)
            raise DestinationFault(cause_of(error), uncertain=uncertain and not was_answered) from None


async def _connect(settings: SftpSettings) -> asyncssh.SSHClientConnection:
    """Connect with what is configured alone: no ~/.ssh, and no agent."""
    try:
        return await asyncssh.connect(
            settings.host,
            settings.port,
            known_hosts=([asyncssh.import_public_key(key) for key in settings.host_keys], [], []),
            username=settings.username,
            password=settings.password.get_secret_value() if settings.password else None,
            client_keys=[str(settings.key_file)] if settings.key_file else None,
            passphrase=settings.passphrase.get_secret_value() if settings.passphrase else None,
            config=None,
            agent_path=None,
            gss_host=None,
            x509_trusted_certs=None,
        )
    except asyncssh.HostKeyNotVerifiable:
        raise DestinationFault("the server's host key is not in host_keys") from None


async def _upload(client: asyncssh.SFTPClient, path: str, content: bytes) -> None:
    file = await client.open(path, "wb")
    await file.write(content)
    await file.close()


async def _holds(client: asyncssh.SFTPClient, path: str, content: bytes) -> bool:
    """Return whether the file is known to have this content. An account that may only write cannot tell."""
    try:
        there: bytes = await (await client.open(path, "rb")).read(len(content) + 1)
    except asyncssh.SFTPPermissionDenied:
        return False
    return there == content
