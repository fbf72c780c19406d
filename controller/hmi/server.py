"""The OPC UA server: read-only, on loopback."""

import asyncio
import logging
from datetime import UTC, datetime

from asyncua import Node, Server, ua

from controller.hmi.link import ScanLink
from controller.hmi.variables import NAMESPACE, Variable, variables
from controller.maps.schema import IoMap
from controller.maps.urls import Url

_log = logging.getLogger(__name__)
_RETRY = 2.0


async def serve(io_map: IoMap, url: Url, scan: ScanLink) -> None:
    server = Server()
    await server.init()
    server.set_endpoint(str(url))
    server.set_security_policy([ua.SecurityPolicyType.NoSecurity])
    server.set_identity_tokens([ua.AnonymousIdentityToken])
    namespace = await server.register_namespace(NAMESPACE)
    folders = {"": server.nodes.objects}
    nodes = [(variable, await _add(folders, namespace, variable)) for variable in variables(io_map)]
    await _listen(server, url)
    shown: dict[str, object] = {}
    while True:
        snapshot = await scan.next_snapshot()
        moment = datetime.fromtimestamp(snapshot.taken_at, UTC)
        for variable, node in nodes:
            value, good = reading = variable.read(snapshot)
            if shown.get(variable.name) != reading:
                shown[variable.name] = reading
                status = ua.StatusCode(
                    ua.StatusCodes.Good if good else ua.StatusCodes.UncertainLastUsableValue
                )
                data = ua.DataValue(ua.Variant(value, variable.kind), status, SourceTimestamp=moment)
                await server.write_attribute_value(node.nodeid, data)


async def _add(folders: dict[str, Node], namespace: int, variable: Variable) -> Node:
    *path, leaf = variable.name.split(".")
    parent = folders[""]
    for depth, step in enumerate(path, 1):
        name = ".".join(path[:depth])
        if name not in folders:
            folders[name] = await parent.add_object(
                ua.NodeId(name, namespace), ua.QualifiedName(step, namespace)
            )
        parent = folders[name]
    initial = ua.Variant(ua.get_default_value(variable.kind), variable.kind)
    return await parent.add_variable(
        ua.NodeId(variable.name, namespace), ua.QualifiedName(leaf, namespace), initial
    )


async def _listen(server: Server, url: Url) -> None:
    while True:
        try:
            await server.start()
        except OSError as error:
            _log.warning("The OPC UA server cannot listen at %s: %s. It keeps trying.", url, error.strerror)
            await asyncio.sleep(_RETRY)
        else:
            _log.info(
                "The OPC UA server listens at %s.", url, extra={"kind": "opcua", "fields": {"url": str(url)}}
            )
            return
