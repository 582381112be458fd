"""Makes enveloped XML signatures. This module is imported only by a site that signs."""

from datetime import UTC, datetime, timedelta

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import Encoding, load_pem_private_key
from lxml import etree
from signxml.algorithms import CanonicalizationMethod, SignatureMethod
from signxml.signer import XMLSigner
from signxml.verifier import XMLVerifier

from kentongan_channel_cap.alert import serialised
from kentongan_channel_cap.settings import Signing
from kentongan_domain.errors import Refusal
from kentongan_domain.printing import utc
from kentongan_runtime.config import reading
from kentongan_runtime.service import Check

_NOTICE = timedelta(days=3)
_MARKUP_BYTES = 1200  # of a signature, apart from its value and its certificates


class Signer:
    """Signs XML with one key, and checks that its certificate is valid."""

    def __init__(self, settings: Signing) -> None:
        self._key = _private_key(settings)
        with reading(settings.cert_file) as content:
            try:
                self._chain = x509.load_pem_x509_certificates(content)
            except ValueError:
                raise Refusal("signing.cert_file: is not a certificate in PEM") from None
            if self._chain[0].public_key() != self._key.public_key():
                raise Refusal("signing.cert_file: its first certificate is not that of key_file")

    @property
    def most_bytes(self) -> int:
        """What a signature can add to a message."""
        certificates = sum(len(each.public_bytes(Encoding.PEM)) for each in self._chain)
        return _MARKUP_BYTES + self._key.key_size // 2 + certificates

    def sign(self, alert: etree._Element) -> bytes:
        """Sign a message, and verify it as a reader would, since a bad signature is worse than none."""
        if fault := self._lapse(datetime.now(UTC)):
            raise Refusal(fault)
        is_rsa = isinstance(self._key, rsa.RSAPrivateKey)
        signer = XMLSigner(
            signature_algorithm=SignatureMethod.RSA_SHA256 if is_rsa else SignatureMethod.ECDSA_SHA256,
            c14n_algorithm=CanonicalizationMethod.EXCLUSIVE_XML_CANONICALIZATION_1_0,
        )
        document = serialised(signer.sign(alert, key=self._key, cert=self._chain))
        del alert  # the tree of a large message takes as much memory as the one that verifying builds
        XMLVerifier().verify(document, x509_cert=self._chain[0])
        return document

    def check(self) -> Check:
        now, ends = datetime.now(UTC), self._chain[0].not_valid_after_utc
        fault = self._lapse(now)
        return Check(name="certificate", ok=not fault and now + _NOTICE < ends, detail=fault or f"ends {utc(ends)}")

    def _lapse(self, now: datetime) -> str | None:
        begins, ends = self._chain[0].not_valid_before_utc, self._chain[0].not_valid_after_utc
        return None if begins <= now <= ends else f"the certificate is valid only from {utc(begins)} to {utc(ends)}"


def _private_key(settings: Signing) -> rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey:
    with reading(settings.key_file) as content:
        try:
            password = settings.password.get_secret_value().encode() if settings.password else None
            key = load_pem_private_key(content, password)
        except (ValueError, TypeError, UnsupportedAlgorithm):
            raise Refusal("signing.key_file: is not a private key in PEM, or the password does not fit it") from None
        if not isinstance(key, rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey):
            raise Refusal("signing.key_file: must be an RSA or EC key")
        return key
