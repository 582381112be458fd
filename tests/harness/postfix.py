"""The Postfix mail server on loopback, with a configuration and a queue of its own. No mail leaves it."""

import os
import re
import shutil
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import Self

from harness.processes import LOOPBACK, Missing, Process, Server, find_program, free_port, listening

DOMAIN = "example.org"
OWNER = "postfix"

MAIN = """\
compatibility_level = 3.6
queue_directory = {home}/queue
data_directory = {home}/data
maillog_file = /dev/stdout
myhostname = relay.invalid
inet_interfaces = {host}
inet_protocols = ipv4
smtpd_peername_lookup = no
mynetworks =
mydestination =
alias_maps =
virtual_mailbox_domains = {domain}
virtual_mailbox_maps = texthash:{home}/mailboxes
smtpd_reject_unlisted_sender = yes
smtpd_relay_restrictions = reject_unauth_destination
virtual_transport = discard
default_transport = discard
"""

# It has no SMTP client and no local delivery, so a mail can only be discarded.
MASTER = """\
{host}:{port} inet n - n - - smtpd
cleanup unix n - n - 0 cleanup
qmgr unix n - n 300 1 qmgr
rewrite unix - - n - - trivial-rewrite
bounce unix - - n - 0 bounce
defer unix - - n - 0 bounce
trace unix - - n - 0 bounce
discard unix - - n - - discard
anvil unix - - n - 1 anvil
proxymap unix - - n - - proxymap
postlog unix-dgram n - n - 1 postlogd
"""

QUEUES = ("incoming", "active", "deferred", "bounce", "defer", "trace", "corrupt", "hold", "private", "public")
_DELIVERED = re.compile(r"postfix/discard\[\d+\]: \w+: to=<([^>]+)>.* status=sent")


class Postfix(Server):
    """A server for `DOMAIN` that knows only `mailboxes`, as senders and as recipients, and relays for nobody.

    It has Postfix's default limits: a session is slowed down after 10 errors, and ended after 20.
    """

    def __init__(self, folder: Path, mailboxes: Iterable[str]) -> None:
        master = find_program("master", "postfix", "/usr/lib/postfix/sbin", "/usr/libexec/postfix")
        if os.geteuid() != 0:
            raise Missing("Root, without which Postfix does not start,", "run this test as root")
        self.port = free_port()
        # Postfix's own user cannot reach into root's `folder`, so only the log goes there.
        self._home = home = Path(tempfile.mkdtemp(prefix="kentongan-postfix-"))
        home.chmod(0o755)
        (home / "main.cf").write_text(MAIN.format(home=home, host=LOOPBACK, domain=DOMAIN))
        (home / "master.cf").write_text(MASTER.format(host=LOOPBACK, port=self.port))
        (home / "mailboxes").write_text("".join(f"{mailbox} known\n" for mailbox in mailboxes))
        (home / "queue" / "pid").mkdir(parents=True)
        for owned in (home / "data", home / "queue", *(home / "queue" / name for name in QUEUES)):
            owned.mkdir(exist_ok=True)
            shutil.chown(owned, OWNER)
        self.process = Process([master, "-c", home, "-d", "-s"], folder / "postfix.log")

    def start(self) -> Self:
        self.process.start().wait_ready(lambda: listening(self.port))
        return self

    def stop(self) -> None:
        self.process.kill()

    def close(self) -> None:
        """Stop, and delete the queue."""
        self.stop()
        shutil.rmtree(self._home, ignore_errors=True)

    def relay_settings(self) -> dict[str, object]:
        return {"host": LOOPBACK, "port": self.port, "tls": "none"}

    def delivered(self) -> list[str]:
        """The recipient of each mail that has gone through the queue."""
        return _DELIVERED.findall(self.process.output())
