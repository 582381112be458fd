from datetime import UTC, datetime, timedelta

import pytest
from capvalidator import check_signature
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import BestAvailableEncryption, Encoding, PrivateFormat
from prometheus_client import REGISTRY

from harness.bulletins import bulletin
from harness.cap_rules import check_cap, elements
from harness.many_zones import with_zones, zones
from harness.site import running
from harness.waiting import eventually
from kentongan_channel_cap import composing
from kentongan_domain.errors import Refusal
from kentongan_runtime import logs

PASSWORD = "key-password"
SIGNING = {"key_file": "key.pem", "cert_file": "cert.pem", "password": PASSWORD}


def write_key(folder, days_left=30, key=None):
    key, now = key or ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = x509.Name.from_rfc4514_string("CN=CAP")
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, now - timedelta(9), now + timedelta(days_left))
    (folder / "cert.pem").write_bytes(builder.sign(key, hashes.SHA256()).public_bytes(Encoding.PEM))
    encryption = BestAvailableEncryption(PASSWORD.encode())
    (folder / "key.pem").write_bytes(key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, encryption))


def signing_site(folder, **changes):
    return running(folder, ["channel-cap"], {"channels": {"cap": {"signing": SIGNING | changes}}})


async def published(site):
    await site.publish(warning := bulletin("pd3"))
    receipt = await site.reaches("delivered", warning)
    status = (await site.client.get("/v1/status/channel-cap")).json()
    failing = [check["name"] for check in status["checks"] if not check["ok"]]
    return (await site.client.get(f"/cap/alerts/{warning.id}.xml")).content, receipt, failing


async def test_wmos_validator_accepts_the_signature_until_a_word_is_changed(tmp_path):
    write_key(tmp_path, key=rsa.generate_private_key(65537, 2048))
    async with signing_site(tmp_path) as site:
        document, _, failing = await published(site)
    check_cap(document)
    assert check_signature(document).passed and not failing
    assert not check_signature(document.replace(b"Evacuate", b"AllClear")).passed


async def test_a_warning_that_cannot_be_signed_goes_out_loudly_until_the_key_is_renewed(tmp_path, capfd):
    logs.configure("info")
    write_key(tmp_path, days_left=-1)
    async with signing_site(tmp_path) as site:
        before = REGISTRY.get_sample_value("kentongan_cap_signing_failures_total")
        document, receipt, failing = await published(site)
        check_cap(document)
        assert b"Signature" not in document
        assert receipt.detail.startswith("UNSIGNED, since the certificate is valid only from")
        assert failing == ["certificate", "signing"]
        assert REGISTRY.get_sample_value("kentongan_cap_signing_failures_total") == before + 1
        assert "goes out unsigned" in "".join(capfd.readouterr())

        write_key(tmp_path)
        site.host.reload_soon()

        async def renewed():
            checks = (await site.host.services["channel-cap"].status()).checks
            return any(check.ok for check in checks if check.name == "certificate")

        await eventually(renewed)
        document, _, failing = await published(site)
        assert check_signature(document).passed and not failing


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"password": "another-password"}, "key_file: .* the password does not fit"),
        ({"key_file": "absent.pem"}, "absent.pem: No such file"),
        ({"cert_file": "key.pem"}, "cert_file: is not a certificate"),
        ({"cert_file": "other/cert.pem"}, "cert_file: .* not that of key_file"),
    ],
)
async def test_a_key_that_could_never_sign_is_refused_at_the_start(tmp_path, changes, complaint):
    (tmp_path / "other").mkdir()
    write_key(tmp_path)
    write_key(tmp_path / "other")
    with pytest.raises(Refusal, match=complaint):
        await signing_site(tmp_path, **changes).__aenter__()


@pytest.mark.parametrize(
    "new_key",
    [lambda: ec.generate_private_key(ec.SECP521R1()), lambda: rsa.generate_private_key(65537, 3072)],
    ids=["EC", "RSA"],
)
async def test_a_message_leaves_room_for_its_signature(tmp_path, monkeypatch, new_key):
    write_key(tmp_path, key=new_key())
    (tmp_path / "cert.pem").write_bytes((tmp_path / "cert.pem").read_bytes() * 3)
    large, small = with_zones("pd1", zones(600, 20, name_length=31)), with_zones("pd1", zones(3, 20))
    async with signing_site(tmp_path) as site:

        async def signed(each):
            await site.publish(each)
            await site.reaches("delivered", each)
            document = (await site.client.get(f"/cap/alerts/{each.id}.xml")).content
            assert elements(check_cap(document), "Signature")
            return document

        assert len(await signed(large)) < 1_000_000
        limit = len(await signed(small.but(id="first", event_id="first"))) - 1
        monkeypatch.setattr(composing, "MOST_BYTES", limit)
        assert len(await signed(small.but(id="again", event_id="again"))) <= limit
