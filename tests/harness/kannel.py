"""The Kannel SMS gateway on loopback, with an SMPP link to an operator, or with its fakesmsc as the network."""

import secrets
from contextlib import closing
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from typing import Self

from harness.fakesmsc import Sms, read_log, whole_texts
from harness.processes import LOOPBACK, Process, Server, find_program, free_port, listening

CONFIGURATION = """\
group = core
admin-port = {admin_port}
admin-interface = {host}
admin-password = {password}
smsbox-port = {box_port}
smsbox-interface = {host}
dlr-storage = internal
sms-resend-freq = 1

{link}
group = smsbox
bearerbox-host = {host}
sendsms-port = {sendsms_port}
sendsms-interface = {host}
http-request-retry = 20
http-queue-delay = 1

group = sendsms-user
username = {username}
password = {password}
"""
FAKE_LINK = """\
group = smsc
smsc = fake
smsc-id = fake
port = {port}
our-host = {host}
connect-allow-ip = {host}
"""
SMPP_LINK = """\
group = smsc
smsc = smpp
smsc-id = operator
host = {host}
port = {port}
transceiver-mode = true
smsc-username = {system_id}
smsc-password = {password}
system-type = ""
throughput = {per_second}
reconnect-delay = 1
"""


class Kannel(Server):
    """A gateway with Kannel's defaults, so it cuts a long text as a site's would.

    Without an `operator` every message succeeds: as far as `dlr-mask` asks, it is reported accepted (8) and
    delivered (1), in either order. To take only the link down, stop `fakesmsc` or the operator; `start` brings back
    whatever is not running. An operator runs on the event loop, so then call `start` in a thread.
    """

    def __init__(self, folder: Path, operator=None) -> None:
        self.username, self.password = "kentongan", secrets.token_hex(12)
        self._ports = {name: free_port() for name in ("admin_port", "box_port", "sendsms_port")}
        self.status_url = f"http://{LOOPBACK}:{self._ports['admin_port']}/status.xml"
        self.url = f"http://{LOOPBACK}:{self._ports['sendsms_port']}/cgi-bin/sendsms"
        folder.mkdir(parents=True, exist_ok=True)
        settings = folder / "kannel.conf"
        self._operator, fake_port = operator, free_port()
        link = FAKE_LINK.format(host=LOOPBACK, port=fake_port)
        if operator:
            link = SMPP_LINK.format(per_second=operator.per_second, **operator.settings())
        login = {"username": self.username, "password": self.password}
        settings.write_text(CONFIGURATION.format(host=LOOPBACK, link=link, **login, **self._ports))
        self.bearerbox, self.smsbox = (
            Process([find_program(box, "kannel", "/usr/sbin"), "-v", "1", settings], folder / f"{box}.log")
            for box in ("bearerbox", "smsbox")
        )
        fakesmsc = find_program("fakesmsc", "kannel-extras", "/usr/lib/kannel/test")
        only_receive = ["-m", "0", "0 0 text unsent"]  # with no message named, it would read its input
        self.fakesmsc = Process(
            [fakesmsc, "-H", LOOPBACK, "-r", str(fake_port), *only_receive], folder / "fakesmsc.log"
        )

    def start(self) -> Self:
        self.bearerbox.start().wait_ready(lambda: "Status: running" in self._status())
        (self.bearerbox if self._operator else self.fakesmsc.start()).wait_ready(self.is_online)
        self.smsbox.start().wait_ready(lambda: "smsbox:" in self._status() and listening(self._ports["sendsms_port"]))
        return self

    def stop(self) -> None:
        """kill -9 the gateway, which loses what it has queued. What has arrived stays readable."""
        for process in (self.smsbox, self.bearerbox, self.fakesmsc):
            process.kill()

    def settings(self, **more) -> dict:
        return {"type": "kannel", "url": self.url, "username": self.username, "password": self.password} | more

    def is_online(self) -> bool:
        return "(online" in self._status()

    def administer(self, command: str) -> str:
        """Such as `stop-smsc` or `start-smsc`, on the link to the operator."""
        return self._admin(f"/{command}.txt?smsc=operator&password={self.password}")

    def messages(self) -> list[Sms]:
        """Every SMS that has reached the network, each part by itself."""
        return read_log(self.fakesmsc.output())

    def texts(self, number: str) -> list[str]:
        """What the phone with this number shows, oldest first."""
        return whole_texts(sms for sms in self.messages() if sms.to.lstrip("+") == number.lstrip("+"))

    def _status(self) -> str:
        return self._admin("/status.txt")

    def _admin(self, path: str) -> str:
        with closing(HTTPConnection(LOOPBACK, self._ports["admin_port"], timeout=5)) as admin:
            try:
                admin.request("GET", path)
                return admin.getresponse().read().decode()
            except (OSError, HTTPException):
                return ""
