"""This module writes a map's address space as a NodeSet2 file, with no controller running."""

import io
import os
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from asyncua.common.xmlexporter import XmlExporter

from controller.hmi.commands.maintainers import Maintainers
from controller.hmi.link import Past
from controller.hmi.memo import Memo, new_memo_file
from controller.hmi.model.nodes import NAMESPACE
from controller.hmi.server.address_space import build_address_space
from controller.hmi.server.node_builder import new_server
from controller.maps.schema import IoMap

_BASE_MODEL = {
    "ModelUri": "http://opcfoundation.org/UA/",
    "Version": "1.04",
    "PublicationDate": "2019-05-01T00:00:00Z",
}
_FIXED = (".EngineeringUnits", ".EURange", ".EnumStrings", "putArguments")


async def nodeset_bytes(io_map: IoMap) -> bytes:
    server = new_server()
    await server.init()
    # Nothing is served, so neither the scan nor the journal is ever asked.
    absent: Any = None
    memo_file = new_memo_file()
    try:
        past = Past(absent, Memo(memo_file))
        space = await build_address_space(server, io_map, Path(), absent, Maintainers(io_map, absent), past)
    finally:
        os.close(memo_file)
    ours = [node for node in space.nodes.space.keys() if node.NamespaceIndex == space.nodes.namespace]  # noqa: SIM118
    exporter = _Exporter(server)
    await exporter.build_etree([server.get_node(node) for node in ours])
    root = exporter.etree.getroot()
    root.insert(1, models := ElementTree.Element("Models"))  # after the namespaces
    model = ElementTree.SubElement(models, "Model", ModelUri=NAMESPACE)
    ElementTree.SubElement(model, "RequiredModel", _BASE_MODEL)
    ElementTree.indent(root)
    exporter.etree.write(data := io.BytesIO(), encoding="utf-8", xml_declaration=True)
    return data.getvalue()


class _Exporter(XmlExporter):  # type: ignore[misc]
    async def add_variable_common(self, node: Any, element: ElementTree.Element, export_value: bool) -> None:
        """Only units, ranges, names of states and arguments have their values in the file."""
        is_fixed = node.nodeid.Identifier.endswith(_FIXED)
        await super().add_variable_common(node, element, is_fixed)
