"""Our way of adding nodes builds what asyncua's does, with work that is linear in the signals."""

import os
import sys
from datetime import datetime
from pathlib import Path

import pytest
from asyncua import Server, ua
from asyncua.crypto.permission_rules import User, UserRole

from controller.hmi.commands.maintainers import Maintainers
from controller.hmi.link import Past
from controller.hmi.memo import Memo, new_memo_file
from controller.hmi.model.nodes import WRITABLE, Ids, Nodes
from controller.hmi.server.address_space import build_address_space
from controller.hmi.server.node_builder import new_server
from controller.maps.loader import build_map, load_map

_STATUS = ua.NodeId(Ids.Server_ServerStatus)


@pytest.fixture
def build():
    async def built(server, io_map):
        past = Past(None, Memo(memo_file))
        return await build_address_space(server, io_map, Path(), None, Maintainers(io_map, None), past)

    memo_file = new_memo_file()
    yield built
    os.close(memo_file)


async def started(server):
    await server.init()
    return server


def as_seen(space, node):
    """Gives all that a client can learn of a node, but the time at which it was made."""
    attributes = {}
    for which in space[node].attributes:
        data = space.read_attribute_value(node, which)
        is_a_time = isinstance(data.Value.Value, datetime | ua.BuildInfo | ua.ServerStatusDataType)
        value = None if is_a_time else data.Value.Value, data.Value.VariantType, data.Value.is_array
        attributes[which] = value, data.StatusCode, bool(data.SourceTimestamp), bool(data.ServerTimestamp)
    return attributes, space[node].references


async def test_every_attribute_and_reference_is_as_asyncua_makes_it(build):
    ours, theirs = [
        (await build(await started(server), load_map("crane-5t"))).nodes.space
        for server in (new_server(), Server())
    ]
    assert list(ours.keys()) == list(theirs.keys())
    assert len(ours.keys()) > 9000
    for node in theirs.keys():  # noqa: SIM118
        assert as_seen(ours, node) == as_seen(theirs, node), node


async def test_the_work_is_linear_in_the_signals(build, shipped):
    async def lines_run(more):
        tables, server, lines = shipped("sheeter"), await started(new_server()), 0
        tables["signals"] |= {f"spare_{n}": {"address": f"di {1000 + n}", "spare": True} for n in range(more)}
        io_map, tracer = build_map(tables, "map"), sys.gettrace()

        def count(*_):
            nonlocal lines
            lines += 1
            return count

        sys.settrace(count)
        try:
            await build(server, io_map)
        finally:
            sys.settrace(tracer)
        return lines

    # The first build also imports.
    _, few, more, most = [await lines_run(number) for number in (0, 50, 250, 450)]
    assert most - more == pytest.approx(more - few, rel=0.02)


async def test_a_change_of_one_node_leaves_its_likes_alone():
    nodes = Nodes(server := await started(new_server()), 1)
    first, second, third = (nodes.variable(f"{name}.Same", ua.Variant(1.0), "The same") for name in "ABC")
    nodes.allow(first, WRITABLE)
    await nodes.write(first, ua.Variant(2.0))
    text = ua.DataValue(ua.LocalizedText("Another"))
    await server.get_node(second).write_attribute(ua.AttributeIds.Description, text)
    assert [
        (
            nodes.attribute(node, "AccessLevel"),
            nodes.attribute(node, "Value"),
            nodes.attribute(node, "Description").Text,
        )
        for node in (first, second, third)
    ] == [(3, 2.0, "The same"), (1, 1.0, "Another"), (1, 1.0, "The same")]


@pytest.mark.parametrize("children", [1, 40])
async def test_what_asyncua_refuses_is_refused(children):
    nodes = Nodes(server := await started(new_server()), 1)
    for number in range(children):
        last = nodes.variable(f"Folder.P{number}", ua.Variant(1.0), type_id=Ids.PropertyType)
    folder, service, unknown = nodes.id("Folder"), server.iserver.node_mgt_service, nodes.id("Unknown")
    before = list(nodes.space[folder].references)
    for refusal, name, place in (
        ("BadNodeIdExists", "Folder.P0", {}),
        ("BadBrowseNameDuplicated", "Folder.New", {"browse_name": ua.QualifiedName(f"P{children - 1}", 1)}),
        ("BadTypeDefinitionInvalid", "Folder.New", {"type_id": unknown}),
        ("BadParentNodeIdInvalid", "Folder.New", {"parent": unknown}),
    ):
        with pytest.raises(ua.UaStatusCodeError, match=refusal):
            nodes.variable(name, ua.Variant(1.0), **place)

    def referring(target, is_forward=True, role=UserRole.Admin):
        item = ua.AddReferencesItem(folder, ua.NodeId(Ids.HasProperty), is_forward, TargetNodeId=target)
        return service.add_references([item], User(role))[0].name

    assert referring(last) == "Good", "it is there already"
    assert referring(last, is_forward=False) == "BadReferenceNotAllowed"
    assert referring(unknown) == "BadTargetNodeIdInvalid"
    assert referring(_STATUS, role=UserRole.User) == "BadUserAccessDenied"
    assert nodes.space[folder].references == before
