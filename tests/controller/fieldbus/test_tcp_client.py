"""Modbus TCP on real sockets, and devices that are not there."""

import socket
import struct
import threading
import time

import pytest

from controller.fieldbus import channel
from controller.fieldbus.modbus import Function, LinkError, NoReply, Refused, Request

LONG, SHORT = 10.0, 0.05
LOAD = Request(1, Function.READ_INPUT_REGISTERS, 0)
BEAT = Request(1, Function.WRITE_REGISTER, 0, 1, (7,))


def reply(request, pdu):
    return request[:4] + struct.pack(">HB", len(pdu) + 1, request[6]) + pdu


def register(request, value):
    return reply(request, struct.pack(">BBH", request[7], 2, value))


def outcome(client, timeout=SHORT):
    try:
        return client.transact(LOAD, timeout)
    except LinkError as error:
        return error


def test_a_late_reply_does_not_answer_the_next_request(connect):
    peer, client = connect("tcp")
    peer.answer = lambda now: [register(peer.heard[0], 111), register(now, 222)] if peer.heard[1:] else []
    with pytest.raises(NoReply):
        client.transact(LOAD, SHORT)
    assert client.transact(LOAD, LONG) == [222]
    assert (len(peer.heard), peer.connections) == (2, 1)


def test_another_units_reply_is_passed_over(connect):
    peer, client = connect("tcp")
    peer.answer = lambda now: [register(now[:6] + b"\2" + now[7:], 111) + register(now, 222)]
    assert client.transact(LOAD, LONG) == [222]
    assert peer.heard == [bytes.fromhex("0001 0000 0006 01 04 0000 0001")]


def test_a_reply_may_be_split_at_any_byte(connect):
    peer, client = connect("tcp")
    for cut in range(1, 11):
        peer.answer = lambda request, cut=cut: [register(request, cut)[:cut], register(request, cut)[cut:]]
        assert client.transact(LOAD, LONG) == [cut]


def test_bits_come_without_their_padding(connect):
    peer, client = connect("tcp")
    peer.answer = lambda request: [reply(request, bytes([2, 2, 0b1000_0001, 0b1111_1110]))]
    bits = client.transact(Request(1, Function.READ_DISCRETE_INPUTS, 0, 10), LONG)
    assert bits == [1, 0, 0, 0, 0, 0, 0, 1, 0, 1]


@pytest.mark.parametrize(
    ("asked", "pdu", "error", "words"),
    [
        (LOAD, "84 02", Refused, "at address 0 refused: 2, illegal address"),
        (LOAD, "84 0B", Refused, "no reply behind the gateway"),
        (LOAD, "03 02 00 01", LinkError, "wrong function or length"),
        (LOAD, "04 04 00 01 00 02", LinkError, "wrong function or length"),
        (LOAD, "04 01 00 01", LinkError, "wrong byte count"),
        (BEAT, "06 00 00 00 08", LinkError, "confirms another write"),
    ],
)
def test_a_reply_that_does_not_answer_the_request_is_a_failure(connect, asked, pdu, error, words):
    peer, client = connect("tcp")
    peer.answer = lambda request: [reply(request, bytes.fromhex(pdu))]
    with pytest.raises(error, match=words):
        client.transact(asked, LONG)


def test_a_stream_that_is_not_modbus_is_dropped_and_opened_again(connect, eventually):
    peer, client = connect("tcp")
    peer.answer = lambda _: [b"HTTP/1.1 400 Bad Request\r\n"]
    with pytest.raises(LinkError, match="not Modbus TCP"):
        client.transact(LOAD, LONG)
    peer.answer = lambda request: [register(request, 5)]
    eventually(lambda: outcome(client, LONG) == [5])
    assert peer.connections == 2


def test_a_silent_connection_is_replaced(connect, eventually):
    peer, client = connect("tcp", timeout="100 ms")
    peer.answer = lambda request: [register(request, 5)] if peer.connections > 1 else []
    eventually(lambda: outcome(client) == [5])


def test_behind_a_gateway_the_time_on_the_serial_line_is_waited_for_too(connect):
    peer, client = connect("tcp", for_drives=True, baud=1200)  # 263 characters take 2.4 s
    peer.answer = lambda request: time.sleep(0.1) or [reply(request, bytes([3, 250]) + bytes(250))]
    assert client.transact(Request(1, Function.READ_HOLDING_REGISTERS, 0, 125), 0.001) == [0] * 125


@pytest.mark.parametrize(
    ("form", "words"),
    [
        ("tcp://127.0.0.1:{port}", "Connection refused"),
        ("rtu+tcp://127.0.0.1:{port}", "Connection refused"),
        ("rtu://{folder}/absent", "No such file"),
    ],
)
def test_an_absent_device_is_tried_ever_less_often(
    client_at, reserve_port, tmp_path, monkeypatch, eventually, form, words
):
    tries, open_stream = [], channel.open_stream
    monkeypatch.setattr(channel, "open_stream", lambda url: tries.append(url) or open_stream(url))
    client = client_at(form.format(port=reserve_port(), folder=tmp_path))
    started = time.monotonic()
    eventually(lambda: words in str(outcome(client)))
    eventually(lambda: outcome(client) and len(tries) == 4)
    assert time.monotonic() - started >= 0.05 + 0.1 + 0.2


def test_a_name_that_does_not_resolve_holds_no_request_up(client_at, monkeypatch, eventually):
    give_up, lookups = threading.Event(), []

    def hanging_resolver(host, *_):
        lookups.append(host)
        give_up.wait(LONG)
        raise socket.gaierror(socket.EAI_NONAME, "Name or service not known")

    monkeypatch.setattr(socket, "getaddrinfo", hanging_resolver)
    client = client_at("tcp://station.invalid:502")
    eventually(lambda: lookups)
    assert {str(outcome(client, LONG)) for _ in range(500)} == {"not connected yet"}
    assert lookups == ["station.invalid"]
    give_up.set()
    eventually(lambda: "station.invalid:502: Name or service not known" in str(outcome(client)))
    client.close()
