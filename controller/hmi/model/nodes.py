"""This module adds nodes to the address space, under dotted names that are also their string ids."""

from datetime import UTC, datetime
from typing import Any, NamedTuple

from asyncua import Server, ua
from asyncua.server.address_space import AttributeValue

NAMESPACE = "urn:hoistplc"
TEXT, BIT, NUMBER = ua.VariantType.String, ua.VariantType.Boolean, ua.VariantType.Double
WORD, INTEGER, COUNT = ua.VariantType.UInt16, ua.VariantType.Int32, ua.VariantType.UInt64
Ids = ua.ObjectIds
READABLE, WRITABLE, HISTORIC = 1, 2, 4

_UNECE = "http://www.opcfoundation.org/UA/units/un/cefact"
_UNIT_CODES = {
    **{"m": "MTR", "mm": "MMT", "m/min": "2X", "m/s": "MTS", "deg": "DD", "rpm": "M46"},
    **{"kg": "KGM", "t": "TNE", "N": "NEW", "kN": "B47", "Nm": "NU", "W": "WTT", "kW": "KWT"},
    **{"h": "HUR", "s": "SEC", "ms": "C26", "%": "P1", "A": "AMP", "mA": "4K", "bar": "BAR"},
    **{"degC": "CEL", "°C": "CEL", "L/min": "L2", "m^3/h": "MQH"},
}


class Scale(NamedTuple):
    """A scale is a value's unit and, where it has one, the range in which it normally lies."""

    unit: str
    span: tuple[float, float] | None = None


def engineering_units(symbol: str) -> ua.Variant:
    code = _UNIT_CODES.get(symbol)
    number, name = int.from_bytes(code.encode()) if code else -1, ua.LocalizedText(symbol)
    return ua.Variant(ua.EUInformation(_UNECE, number, name, name))


class Nodes:
    """A node's parent is its name up to the last dot, and is made where it is missing."""

    def __init__(self, server: Server, namespace: int) -> None:
        self.namespace, self.space = namespace, server.iserver.aspace
        self._service = server.iserver.node_mgt_service

    def id(self, name: str) -> ua.NodeId:
        return ua.NodeId(name, self.namespace)

    def add(
        self,
        name: str,
        attributes: Any,
        type_id: ua.NodeId | int = 0,
        reference: ua.NodeId | int = Ids.HasComponent,
        parent: ua.NodeId | None = None,
        browse_name: ua.QualifiedName | None = None,
    ) -> ua.NodeId:
        stem, _, leaf = name.rpartition(".")
        if parent is None and not stem:
            parent, reference = ua.NodeId(Ids.ObjectsFolder), Ids.Organizes
        item = ua.AddNodesItem()
        item.RequestedNewNodeId, item.ParentNodeId = self.id(name), parent or self.folder(stem)
        item.BrowseName = browse_name or ua.QualifiedName(leaf, self.namespace)
        item.ReferenceTypeId, item.TypeDefinition = _as_id(reference), _as_id(type_id)
        item.NodeClass = ua.NodeClass[type(attributes).__name__.removesuffix("Attributes")]
        attributes.DisplayName = ua.LocalizedText(item.BrowseName.Name)
        item.NodeAttributes = attributes
        self._service.add_nodes([item])[0].StatusCode.check()
        return item.RequestedNewNodeId

    def folder(self, name: str) -> ua.NodeId:
        if self.id(name) not in self.space:
            self.add(name, ua.ObjectAttributes(), Ids.BaseObjectType)
        return self.id(name)

    def variable(
        self,
        name: str,
        value: ua.Variant,
        description: str = "",
        type_id: ua.NodeId | int = Ids.BaseDataVariableType,
        data_type: ua.NodeId | int = 0,
        **place: Any,
    ) -> ua.NodeId:
        attributes = ua.VariableAttributes(Description=ua.LocalizedText(description), Value=value)
        attributes.DataType = _as_id(data_type or value.VariantType.value)
        attributes.ValueRank, attributes.ArrayDimensions = (1, [0]) if value.is_array else (-1, None)
        attributes.AccessLevel = attributes.UserAccessLevel = READABLE
        if type_id == Ids.PropertyType:
            place.setdefault("reference", Ids.HasProperty)
        return self.add(name, attributes, type_id, **place)

    def standard_property(self, name: str, value: ua.Variant, data_type: int) -> None:
        """Adds a property whose browse name OPC UA itself defines."""
        browse_name = ua.QualifiedName(name.rpartition(".")[2], 0)
        self.variable(name, value, "", Ids.PropertyType, data_type, browse_name=browse_name)

    def scale(self, name: str, scale: Scale) -> None:
        self.standard_property(f"{name}.EngineeringUnits", engineering_units(scale.unit), Ids.EUInformation)
        if scale.span:
            self.standard_property(f"{name}.EURange", ua.Variant(ua.Range(*sorted(scale.span))), Ids.Range)

    def refer(self, source: ua.NodeId, reference: ua.NodeId | int, target: ua.NodeId) -> None:
        for one, other, is_forward in ((source, target, True), (target, source, False)):
            item = ua.AddReferencesItem(SourceNodeId=one, TargetNodeId=other, IsForward=is_forward)
            item.ReferenceTypeId, item.TargetNodeClass = _as_id(reference), self.attribute(other, "NodeClass")
            self._service.add_references([item])[0].check()

    def targets(self, node: ua.NodeId, reference: int, forward: bool = True) -> list[ua.NodeId]:
        references = (each for each in self.space[node].references if each.IsForward == forward)
        return [each.NodeId for each in references if each.ReferenceTypeId == ua.NodeId(reference)]

    def lineage(self, type_id: ua.NodeId) -> list[ua.NodeId]:
        """Returns a type, then its supertypes."""
        supertypes = self.targets(type_id, Ids.HasSubtype, forward=False)
        return [type_id, *(self.lineage(supertypes[0]) if supertypes else [])]

    def attribute(self, node: ua.NodeId, name: str) -> Any:
        return self.space.read_attribute_value(node, ua.AttributeIds[name]).Value.Value

    def set_attribute(self, node: ua.NodeId, name: str, value: object) -> None:
        """Sets an attribute while the address space is being built, and so tells no subscriber."""
        attributes, which = self.space[node].attributes, ua.AttributeIds[name]
        kind = attributes[which].value.Value.VariantType
        attributes[which] = AttributeValue(ua.DataValue(ua.Variant(value, kind)))  # others share the old one

    def allow(self, node: ua.NodeId, access: int) -> None:
        for name in ("AccessLevel", "UserAccessLevel"):
            self.set_attribute(node, name, self.attribute(node, name) | READABLE | access)

    async def write(
        self, node: ua.NodeId, value: ua.Variant, status: int = 0, moment: datetime | None = None
    ) -> None:
        now = datetime.now(UTC)
        data = ua.DataValue(value, ua.StatusCode(status), SourceTimestamp=moment or now, ServerTimestamp=now)
        (await self.space.write_attribute_value(node, ua.AttributeIds.Value, data)).check()


def _as_id(node: ua.NodeId | int) -> ua.NodeId:
    return ua.NodeId(node) if isinstance(node, int) else node
