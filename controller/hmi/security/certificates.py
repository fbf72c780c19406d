"""This module makes an application's own certificate on first use, and reads those of others."""

import hashlib
import ipaddress
import os
import re
import socket
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import NamedTuple

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import (
    Encoding,
    NoEncryption,
    PrivateFormat,
    load_pem_private_key,
)
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID

from controller.hmi.security.store import hmi_folder, locked, write_private
from controller.maps.files import read_text
from controller.maps.problems import BadInput, printable

# A crane outlives any shorter certificate, and nobody is there to renew it.
_LIFE = timedelta(days=25 * 365)
_CLOCK_ERROR = timedelta(days=2)
_LARGEST_CERTIFICATE = 65536


class Identity(NamedTuple):
    certificate: x509.Certificate
    key: rsa.RSAPrivateKey

    @property
    def uri(self) -> str:
        names = self.certificate.extensions.get_extension_for_class(x509.SubjectAlternativeName).value
        return names.get_values_for_type(x509.UniformResourceIdentifier)[0]


def fingerprint(certificate: x509.Certificate) -> str:
    """Returns the certificate's SHA-256, in hexadecimal."""
    return hashlib.sha256(certificate.public_bytes(Encoding.DER)).hexdigest()


def server_file(state_dir: Path) -> Path:
    return hmi_folder(state_dir) / "server.pem"


def client_identity(folder: Path) -> Identity:
    return own_identity(folder / "client.pem", "client")


def own_identity(path: Path, name: str, hosts: Iterable[str] = ()) -> Identity:
    """Returns the key and certificate in one PEM file, so that neither is ever there without the other."""
    made = None
    try:
        path.lstat()
    except OSError:
        save_identity(path, made := new_pem(name, hosts))
    pem = read_text(path).encode()
    return identity_in(pem, path, was_just_made=pem == made)


def save_identity(path: Path, pem: bytes) -> None:
    """Saves the identity, but never over one that is there."""
    with locked(path.parent):
        if not os.path.lexists(path):
            write_private(path, pem)


def identity_in(pem: bytes, path: Path, was_just_made: bool = False) -> Identity:
    """Testing a key's primes takes as long as finding them, so a key that `was_just_made` is spared that."""
    try:
        certificate = x509.load_pem_x509_certificate(pem)
        key = load_pem_private_key(pem, None, unsafe_skip_rsa_key_validation=was_just_made)
        if not isinstance(key, rsa.RSAPrivateKey) or key.public_key() != certificate.public_key():
            raise ValueError("the key is not the certificate's")
        identity = Identity(certificate, key)
        _ = identity.uri
    except (ValueError, TypeError, IndexError, x509.ExtensionNotFound, UnsupportedAlgorithm):
        raise BadInput(
            printable(
                f"{path}: expected an unencrypted RSA key and its OPC UA certificate, in PEM. "
                "It is left as it is: repair it, or move it away to have a new one made"
            )
        ) from None
    return identity


def read_certificate(path: Path) -> x509.Certificate:
    """Reads a certificate from a DER or PEM file."""
    try:
        with path.open("rb") as file:
            data = file.read(_LARGEST_CERTIFICATE)
        if data.startswith(b"\x30\x82"):
            # The issuers' certificates may follow the first.
            return x509.load_der_x509_certificate(data[: 4 + int.from_bytes(data[2:4])])
        lines = (line.strip() for line in read_text(path).splitlines())
        return x509.load_pem_x509_certificate("\n".join(filter(None, lines)).encode())
    except OSError as error:
        raise BadInput(printable(f"{path}: cannot be read: {error.strerror}")) from None
    except ValueError:
        raise BadInput(printable(f"{path}: expected a certificate in DER or PEM")) from None


def new_pem(name: str, hosts: Iterable[str]) -> bytes:
    host, name = (re.sub(r"[^A-Za-z0-9.-]", "-", text) for text in (socket.gethostname(), name))
    key = rsa.generate_private_key(65537, 2048)
    subject = x509.Name(
        [
            x509.NameAttribute(NameOID.COMMON_NAME, f"hoistplc {name}@{host}"[:64]),
            x509.NameAttribute(NameOID.ORGANIZATION_NAME, "hoistplc"),
        ]
    )
    names = [x509.UniformResourceIdentifier(f"urn:{host}:hoistplc:{name}")]
    usage = x509.KeyUsage(  # as OPC 10000-6 lists them
        digital_signature=True,
        content_commitment=True,
        key_encipherment=True,
        data_encipherment=True,
        key_agreement=False,
        key_cert_sign=True,
        crl_sign=False,
        encipher_only=False,
        decipher_only=False,
    )
    now = datetime.now(UTC)
    certificate = (
        x509.CertificateBuilder(subject, subject, key.public_key(), x509.random_serial_number())
        .not_valid_before(now - _CLOCK_ERROR)
        .not_valid_after(now + _LIFE)
        .add_extension(
            x509.SubjectAlternativeName([*names, *map(_host, dict.fromkeys([host, *hosts]))]), False
        )
        .add_extension(x509.BasicConstraints(ca=False, path_length=None), True)
        .add_extension(usage, True)
        .add_extension(
            x509.ExtendedKeyUsage([ExtendedKeyUsageOID.SERVER_AUTH, ExtendedKeyUsageOID.CLIENT_AUTH]), False
        )
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), False)
        .add_extension(x509.AuthorityKeyIdentifier.from_issuer_public_key(key.public_key()), False)
        .sign(key, hashes.SHA256())
    )
    private = key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, NoEncryption())
    return certificate.public_bytes(Encoding.PEM) + private


def _host(text: str) -> x509.GeneralName:
    try:
        return x509.IPAddress(ipaddress.ip_address(text))
    except ValueError:
        return x509.DNSName(text)
