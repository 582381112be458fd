"""An SMSC on smppy, which shares no code with our SMPP client."""

import asyncio
import io
import itertools
import logging
import ssl
import struct

import gsm0338
from smpp.pdu import operations, pdu_types
from smpp.pdu.pdu_encoding import PDUEncoder
from smppy.server import Application, SmppProtocol

from harness.processes import LOOPBACK

SYSTEM_ID, PASSWORD = "bmkg", "s3cr3t-8"


class Smsc(Application):
    def __init__(self):
        super().__init__("smsc")
        self.logger.setLevel(logging.ERROR)  # it warns of every connection that closes
        self.port = 0  # chosen at the first start, and kept
        self.binds, self.submitted, self.accepted, self.others = [], [], {}, []
        self.statuses = []  # of the next submits; None leaves one unanswered
        self.reports_at_once = True
        self.held = None  # if a list, the answers wait in it
        self._ids = itertools.count(0xA0)

    async def __aenter__(self):
        await self.start()
        return self

    async def __aexit__(self, *_):
        await self.stop()

    async def start(self):
        self._server = await self.listen(port=self.port)
        self.port = self._server.sockets[0].getsockname()[1]

    async def stop(self):
        self._server.close()
        self.drop()

    async def listen(self, certificate=None, port=0):
        tls = None
        if certificate:
            tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            tls.load_cert_chain(certificate)
        return await asyncio.get_running_loop().create_server(lambda: Connection(self), LOOPBACK, port, ssl=tls)

    def settings(self, **more):
        return {
            "type": "smpp",
            "host": LOOPBACK,
            "port": self.port,
            "system_id": SYSTEM_ID,
            "password": PASSWORD,
        } | more

    async def handle_bound_client(self, client):
        if _text(client.password) == PASSWORD:
            self.binds.append(client._protocol)
            return client
        return None

    async def handle_unbound_client(self, client):
        self.others.append("unbind")

    async def handle_sms_received(self, client, source_number, dest_number, text):
        raise AssertionError("submits are answered by `answer`")

    def take(self, connection, pdu):
        if self.held is None:
            self.answer(connection, pdu)
        else:
            self.held.append((connection, pdu))

    def status_of(self, params):
        """The name of a status, a vendor's number, or "generic_nack"."""
        return self.statuses.pop(0) if self.statuses else "ESME_ROK"

    def answer(self, connection, pdu):
        self.submitted.append(pdu.params)
        status = self.status_of(pdu.params)
        if status == "ESME_ROK":
            self.accepted[message_id := f"{next(self._ids):08X}"] = pdu.params
            if self.reports_at_once:  # even before the answer that gives its id
                self.report(message_id, connection=connection)
            connection._send_PDU(operations.SubmitSMResp(pdu.sequence_number, message_id=message_id))
        elif status == "generic_nack":
            connection._send_PDU(operations.GenericNack(pdu.sequence_number, pdu_types.CommandStatus.ESME_RINVCMDID))
        elif isinstance(status, int):
            connection._transport.write(struct.pack("!4I", 16, 0x8000_0004, status, pdu.sequence_number))
        elif status:
            connection._send_PDU(operations.SubmitSMResp(pdu.sequence_number, getattr(pdu_types.CommandStatus, status)))

    def report(self, message_id, state="DELIVRD", connection=None, by_data_sm=False):
        connection = connection or self.binds[-1]
        text = f"id:{message_id} sub:001 dlvrd:001 submit date:2510100144 done date:2510100144 stat:{state} err:001"
        kind = pdu_types.EsmClass(pdu_types.EsmClassMode.DEFAULT, pdu_types.EsmClassType.SMSC_DELIVERY_RECEIPT)
        command, field = (
            (operations.DataSM, "message_payload") if by_data_sm else (operations.DeliverSM, "short_message")
        )
        connection._send_PDU(command(connection.next_sequence_number(), esm_class=kind, **{field: text.encode()}))

    def enquire(self):
        self.binds[-1]._send_PDU(operations.EnquireLink(self.binds[-1].next_sequence_number()))

    def drop(self):
        for connection in self.binds:
            if connection._transport:
                connection._transport.abort()

    def parts(self):
        """The header and the words of each part that was accepted."""
        return [header_and_words(params) for params in self.accepted.values()]


def header_and_words(params):
    octets = params["short_message"]
    start = octets[0] + 1 if params["esm_class"].gsm_features else 0
    ucs2 = params["data_coding"].scheme_data == pdu_types.DataCodingDefault.UCS2
    return octets[:start], octets[start:].decode("utf-16-be") if ucs2 else gsm0338.Codec().decode(octets[start:])[0]


class Connection(SmppProtocol):
    """smppy takes each read for one PDU and gives no message ids, so framing and submits are added here."""

    unread = b""

    def data_received(self, data):
        self.unread += data
        while len(self.unread) >= 16 and len(self.unread) >= (size := struct.unpack_from("!I", self.unread)[0]):
            frame, self.unread = self.unread[:size], self.unread[size:]
            pdu = PDUEncoder().decode(io.BytesIO(frame))
            if isinstance(pdu, operations.SubmitSM):
                self.app.take(self, pdu)
            elif isinstance(pdu, pdu_types.PDUResponse):
                self.app.others.append(str(pdu.command_id))
            else:
                super().data_received(frame)


def _text(value):
    return value.decode() if isinstance(value, bytes) else value
