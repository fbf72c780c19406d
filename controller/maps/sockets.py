"""Sockets for a URL. They are kept out of `urls`, which the logic imports."""

import socket

from controller.maps.urls import Url


def family_of(url: Url) -> socket.AddressFamily:
    return socket.AF_INET6 if ":" in url.host else socket.AF_INET


def listen_at(url: Url) -> socket.socket:
    """On any free port where the URL names none."""
    return socket.create_server((url.host, url.port or 0), family=family_of(url))
