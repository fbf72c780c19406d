"""The OPC UA server builds its address space from the map, and then listens."""

import asyncio
import dataclasses
import gc
import logging
from datetime import UTC, datetime
from importlib import metadata
from pathlib import Path

from asyncua import Server, ua

from controller.hmi import limits
from controller.hmi.commands.maintainers import Maintainers
from controller.hmi.commands.speed_limits import SpeedLimits
from controller.hmi.kind import ServerParts, hmi_of
from controller.hmi.link import Past, ScanLink
from controller.hmi.listening import bind_patiently
from controller.hmi.model.nodes import NAMESPACE
from controller.hmi.security.access import Access
from controller.hmi.security.certificates import Identity, fingerprint
from controller.hmi.security.server_identity import ServerIdentity
from controller.hmi.server.address_space import build_address_space
from controller.hmi.server.capabilities import state_capabilities
from controller.hmi.server.connections import Connections
from controller.hmi.server.node_builder import new_server
from controller.hmi.server.session import Services
from controller.maps.problems import BadInput
from controller.maps.schema import IoMap
from controller.maps.urls import Url

_log = logging.getLogger(__name__)
_ENCRYPTED = [
    ua.SecurityPolicyType.Basic256Sha256_SignAndEncrypt,
    ua.SecurityPolicyType.Aes128Sha256RsaOaep_SignAndEncrypt,
    ua.SecurityPolicyType.Aes256Sha256RsaPss_SignAndEncrypt,
]


async def serve(
    io_map: IoMap,
    map_path: Path,
    url: Url,
    state_dir: Path,
    scan: ScanLink,
    maintainers: Maintainers,
    past: Past,
) -> None:
    """Serves for ever. The garbage collector may be off, and is turned on once the address space is built."""
    allows_anonymous = url.is_loopback or io_map.hmi.allow_anonymous_unencrypted_reading
    own = ServerIdentity(state_dir, io_map.machine.name, ["localhost", "127.0.0.1", url.host])
    identity = own.identity
    server = await _new_server(io_map, identity)
    space = await build_address_space(server, io_map, state_dir, scan, maintainers, past)
    nodes, publisher, history, actions, jogs, audit = space
    server.iserver.max_session_timeout_ms = limits.LONGEST_SESSION_TIMEOUT_MS
    state_capabilities(nodes.space)
    kind = hmi_of(io_map)
    if io_map.hmi.nodesets:
        try:
            if not kind.add_companion_model:
                raise BadInput(
                    f"hmi.nodesets: the model is for a crane, and this machine is a {io_map.machine.kind}"
                )
            parts = ServerParts(server, nodes, publisher, SpeedLimits(scan, nodes, actions, audit))
            await kind.add_companion_model(io_map, map_path, parts)
        except BadInput as error:
            _log.error("%s. The server goes on without the model of OPC 40020-1.", error)
        gc.collect()  # the importer leaves its parsed files behind
    # Left to the collector, the address space would be walked for as long as a jog's lease lasts.
    gc.freeze()
    gc.enable()

    access = Access(state_dir, allows_anonymous, audit)
    await access.refresh()
    connections = Connections(server, Services(access, actions, history, audit, jogs.let_go))
    async with asyncio.TaskGroup() as tasks:
        tasks.create_task(publisher.follow(scan))
        tasks.create_task(connections.patrol())
        tasks.create_task(own.save())
        listener = await bind_patiently(url, "The OPC UA server")
        url = dataclasses.replace(url, port=listener.getsockname()[1])
        await _offer_endpoints(server, url, identity, allows_anonymous)
        await server.iserver.start()
        listening = await asyncio.get_running_loop().create_server(connections, sock=listener)
        _announce(url, identity, allows_anonymous)
        await listening.serve_forever()


async def _new_server(io_map: IoMap, identity: Identity | None) -> Server:
    server = new_server()
    server.name, server.product_uri, server.manufacturer_name = io_map.machine.name, NAMESPACE, "hoistplc"
    server.application_type = ua.ApplicationType.Server
    await server.init()
    version = metadata.version("hoistplc")
    await server.set_build_info(NAMESPACE, "hoistplc", "hoistplc", version, version, datetime.now(UTC))
    await server.set_application_uri(identity.uri if identity else f"{NAMESPACE}:server")
    if identity:
        server.iserver.certificate, server.iserver.private_key = identity
    return server


async def _offer_endpoints(
    server: Server, url: Url, identity: Identity | None, allows_anonymous: bool
) -> None:
    server.set_endpoint(str(url))
    plain = [ua.SecurityPolicyType.NoSecurity] if allows_anonymous else []
    server.set_security_policy(plain + (_ENCRYPTED if identity else []))
    server.set_identity_tokens([ua.UserNameIdentityToken, *([ua.AnonymousIdentityToken] if plain else [])])
    await server._setup_server_nodes()
    for endpoint in server.iserver.endpoints:
        if endpoint.SecurityMode == ua.MessageSecurityMode.None_:
            tokens = endpoint.UserIdentityTokens
            endpoint.UserIdentityTokens = [t for t in tokens if t.TokenType == ua.UserTokenType.Anonymous]


def _announce(url: Url, identity: Identity | None, allows_anonymous: bool) -> None:
    certificate = fingerprint(identity.certificate) if identity else ""
    who = "Anyone who reaches it can read" if allows_anonymous else "It needs encryption and an account"
    _log.info(
        "The OPC UA server listens at %s. %s. Its certificate: %s",
        *(url, who, certificate or "none"),
        extra={"kind": "opcua", "fields": {"url": str(url), "certificate": certificate}},
    )
