"""This module makes the nodes of the conditions, and their type."""

from datetime import UTC, datetime

from asyncua import ua
from asyncua.server.address_space import AttributeValue, NodeData

from controller.hmi.model.condition import OWN_FIELDS
from controller.hmi.model.nodes import Ids, Nodes

ALARM_TYPE = "MachineAlarmType"
_METHODS = (
    Ids.AcknowledgeableConditionType_Acknowledge,
    Ids.ConditionType_AddComment,
    Ids.ConditionType_Enable,
    Ids.ConditionType_Disable,
)
_VARIABLE_TYPES = {
    **dict.fromkeys(("EnabledState", "ActiveState", "AckedState"), Ids.TwoStateVariableType),
    **dict.fromkeys(("Quality", "LastSeverity", "Comment"), Ids.ConditionVariableType),
}
Fields = dict[str, ua.Variant]


class ConditionNodes:
    """A large crane has some ten thousand of these nodes, which would take a second to add one by one.

    So only the first condition's fields are added so, and the others' are copies of those.
    """

    def __init__(self, nodes: Nodes) -> None:
        self._nodes, self.type_id = nodes, _add_type(nodes)
        self._pattern: dict[str, NodeData] = {}
        self._own_id = AttributeValue(ua.DataValue())
        self._own_id.value_callback = lambda node, _: ua.DataValue(ua.Variant(node, ua.VariantType.NodeId))

    def id(self, name: str, path: str = "") -> ua.NodeId:
        return self._nodes.id(".".join(filter(None, ("Alarms", name, path.replace("/", ".")))))

    async def show(self, name: str, fields: Fields, moment: datetime) -> None:
        if self.id(name) not in self._nodes.space:
            self.add(name, fields)
        for path, value in fields.items():
            await self._nodes.write(self.id(name, path), value, moment=moment)

    def add(self, name: str, fields: Fields) -> None:
        nodes, node = self._nodes, self.id(name)
        place = {"parent": nodes.folder("Alarms"), "browse_name": ua.QualifiedName(name, nodes.namespace)}
        nodes.add(node.Identifier, ua.ObjectAttributes(), self.type_id, **place)
        nodes.refer(nodes.id("Machine"), Ids.HasCondition, node)
        for method in _METHODS:
            nodes.refer(node, Ids.HasComponent, ua.NodeId(method))
        if self._pattern:
            self._copy_fields(name, fields)
            return
        for path, value in fields.items():
            leaf = ua.QualifiedName(path.rpartition("/")[2], nodes.namespace if path in OWN_FIELDS else 0)
            type_id = _VARIABLE_TYPES.get(path, Ids.PropertyType)
            nodes.variable(self.id(name, path).Identifier, value, "", type_id, browse_name=leaf)
        self._pattern = {path: nodes.space[self.id(name, path)] for path in ("", *fields)}

    def _copy_fields(self, name: str, fields: Fields) -> None:
        space, now = self._nodes.space, datetime.now(UTC)
        ids = {pattern.nodeid: self.id(name, path) for path, pattern in self._pattern.items()}
        names = ua.QualifiedName(name, self._nodes.namespace), ua.LocalizedText(name)
        for path, pattern in self._pattern.items():
            node = ids[pattern.nodeid]
            if not path:
                space[node].references += [
                    _led_to(each, ids) for each in pattern.references if each.NodeId in ids
                ]
                continue
            data = space[node] = NodeData(node)
            value = pattern.attributes[ua.AttributeIds.Value].value
            if value.Value != fields[path]:
                value = ua.DataValue(fields[path], SourceTimestamp=now, ServerTimestamp=now)
            # The other attributes never change, so all conditions share them.
            own = {ua.AttributeIds.NodeId: self._own_id, ua.AttributeIds.Value: AttributeValue(value)}
            data.attributes = pattern.attributes | own
            data.references = [_led_to(each, ids) for each in pattern.references]
            if "/" not in path:
                (to_condition,) = (each for each in data.references if not each.IsForward)
                to_condition.BrowseName, to_condition.DisplayName = names


def _led_to(reference: ua.ReferenceDescription, ids: dict[ua.NodeId, ua.NodeId]) -> ua.ReferenceDescription:
    if (target := ids.get(reference.NodeId)) is None:
        return reference
    return ua.ReferenceDescription(  # a general copy takes five times as long
        ReferenceTypeId=reference.ReferenceTypeId,
        IsForward=reference.IsForward,
        NodeId=target,
        BrowseName=reference.BrowseName,
        DisplayName=reference.DisplayName,
        NodeClass=reference.NodeClass,
        TypeDefinition=reference.TypeDefinition,
    )


def _add_type(nodes: Nodes) -> ua.NodeId:
    supertype = ua.NodeId(Ids.AlarmConditionType)
    type_id = nodes.add(ALARM_TYPE, ua.ObjectTypeAttributes(IsAbstract=False), 0, Ids.HasSubtype, supertype)
    for name, (kind, description) in OWN_FIELDS.items():
        blank = ua.Variant(ua.get_default_value(kind), kind)
        node = nodes.variable(f"{ALARM_TYPE}.{name}", blank, description, Ids.PropertyType)
        nodes.refer(node, Ids.HasModellingRule, ua.NodeId(Ids.ModellingRule_Mandatory))
    return type_id
