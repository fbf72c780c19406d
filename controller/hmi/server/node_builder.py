"""This module adds nodes and references as asyncua does, but in linear time and with a part of the memory.

asyncua searches all of a node's references for each one that it adds, and gives every attribute of every
node five objects of its own. A test compares what the two build.
"""

import dataclasses
from collections import defaultdict
from collections.abc import Callable, Sequence
from operator import attrgetter
from typing import Any

from asyncua import Server, ua
from asyncua.crypto.permission_rules import User, UserRole
from asyncua.server.address_space import AttributeValue, NodeData, NodeManagementService

_Id, _Kind, _Class = ua.AttributeIds, ua.VariantType, ua.NodeClass
_NODE_ID, _BROWSE_NAME, _DISPLAY_NAME = _Id.NodeId, _Id.BrowseName, _Id.DisplayName
_NODE_CLASS, _DESCRIPTION = _Id.NodeClass, _Id.Description
_UNSPECIFIED, _INSTANCES = _Class.Unspecified, (_Class.Object, _Class.Variable)
_HAS_PROPERTY, _HAS_TYPE = ua.NodeId(ua.ObjectIds.HasProperty), ua.NodeId(ua.ObjectIds.HasTypeDefinition)
_NO_TYPE, _GOOD = ua.ExpandedNodeId(), ua.StatusCode()
# So few references are searched faster than they are indexed.
_FEW = 16


def new_server() -> Server:
    server = Server()
    server.iserver.node_mgt_service = NodeBuilder(server.iserver.aspace)
    return server


def _plain_fields(kind: type) -> Callable[[Any], Any]:
    others = ("DisplayName", "Description", "Value", "DataType", "ArrayDimensions")
    return attrgetter(*(each.name for each in dataclasses.fields(kind) if each.name not in others))


# Nearly all nodes are of these kinds.
_PLAIN = {
    kind: _plain_fields(kind) for kind in (ua.VariableAttributes, ua.ObjectAttributes, ua.MethodAttributes)
}


class _Index:
    """It has each reference under its target's identifier, and under its target's name."""

    def __init__(self) -> None:
        self.size = 0
        self.references: defaultdict[object, list[ua.ReferenceDescription]] = defaultdict(list)


class NodeBuilder(NodeManagementService):  # type: ignore[misc]
    """Nodes share each attribute but their value, until it is written. References must never be removed."""

    def __init__(self, space: Any) -> None:
        super().__init__(space)
        self._indexes: defaultdict[NodeData, _Index] = defaultdict(_Index)
        self._patterns: dict[object, dict[int, AttributeValue]] = {}
        self._names: dict[object, AttributeValue] = {}
        self._own_id = AttributeValue(ua.DataValue())
        self._own_id.value_callback = lambda node, _: ua.DataValue(
            ua.Variant(space[node].nodeid, _Kind.NodeId)
        )

    def _add_node(self, item: ua.AddNodesItem, user: User, check: bool = True) -> ua.AddNodesResult:
        space, node_id, name = self._aspace, item.RequestedNewNodeId, item.BrowseName
        parent, of_type = space.get(item.ParentNodeId), space.get(item.TypeDefinition)
        if (
            parent is None
            or user.role != UserRole.Admin
            or node_id.has_null_identifier()
            or node_id in space
            or not (of_type or item.TypeDefinition.is_null())
            or self._has_property(parent, name.Name)
        ):  # asyncua refuses it, or knows what to do
            return super()._add_node(item, user, check)
        node = NodeData(node_id)
        self._add_node_attributes(node, item, check)
        space[node_id], kind, shown = node, item.ReferenceTypeId, item.NodeAttributes.DisplayName
        down = ua.ReferenceDescription(kind, True, node_id, name, shown, item.NodeClass, item.TypeDefinition)
        self._add_unique_reference(parent, down)
        node.references.append(_reference(kind, False, item.ParentNodeId, parent))
        if of_type:
            node.references.append(_reference(_HAS_TYPE, True, item.TypeDefinition, of_type))
        return ua.AddNodesResult(_GOOD, node_id)

    def _add_node_attributes(self, node: NodeData, item: ua.AddNodesItem, add_timestamps: bool) -> None:
        given, name = item.NodeAttributes, item.BrowseName
        if not (plain := _PLAIN.get(type(given))):
            super()._add_node_attributes(node, item, add_timestamps)
            return
        likeness: tuple[object, ...] = type(given), item.NodeClass, plain(given)
        if is_variable := isinstance(given, ua.VariableAttributes):
            sizes = given.ArrayDimensions
            likeness += (given.DataType, given.DataType.NodeIdType, sizes is None, *(sizes or ()))
        if not (pattern := self._patterns.get(likeness)):
            super()._add_node_attributes(node, item, add_timestamps)
            pattern = {which: _shared(each.value) for which, each in node.attributes.items()}
            pattern[_NODE_ID], self._patterns[likeness] = self._own_id, pattern
        node.attributes = attributes = pattern.copy()
        attributes[_BROWSE_NAME] = self._name((name.NamespaceIndex, name.Name), name, _Kind.QualifiedName)
        for which, text in ((_DISPLAY_NAME, given.DisplayName), (_DESCRIPTION, given.Description)):
            if which in pattern:
                attributes[which] = self._name((text.Locale, text.Text), text, _Kind.LocalizedText)
        if is_variable:
            self._add_node_attr(given, node, "Value", add_timestamps=add_timestamps)

    def _name(self, key: object, name: object, kind: ua.VariantType) -> AttributeValue:
        if not (known := self._names.get(key)):
            known = self._names[key] = _shared(ua.DataValue(ua.Variant(name, kind, None, False), _GOOD))
        return known

    def _add_reference(self, item: ua.AddReferencesItem, user: User) -> ua.StatusCode:
        kind, target_id = item.ReferenceTypeId, item.TargetNodeId
        source, target = self._aspace.get(item.SourceNodeId), self._aspace.get(target_id)
        if source and target and user.role == UserRole.Admin:
            if not (known := self._find(source, kind, target_id)):
                source.references.append(
                    _reference(kind, item.IsForward, target_id, target, item.TargetNodeClass)
                )
                return _GOOD
            if known.IsForward == item.IsForward:
                return _GOOD
        return super()._add_reference(item, user)  # which refuses it

    def _add_unique_reference(self, node: NodeData, new: ua.ReferenceDescription) -> ua.StatusCode:
        if self._find(node, new.ReferenceTypeId, new.NodeId):
            return super()._add_unique_reference(node, new)
        node.references.append(new)
        return _GOOD

    def _find(self, node: NodeData, kind: ua.NodeId, target: ua.NodeId) -> ua.ReferenceDescription | None:
        identifier = target.Identifier
        for each in self._candidates(node, identifier):
            # Comparing whole ids is slow, so that comes last.
            if (
                each.NodeId.Identifier == identifier
                and each.NodeId == target
                and each.ReferenceTypeId == kind
            ):
                return each
        return None

    def _has_property(self, node: NodeData, name: str) -> bool:
        candidates = self._candidates(node, name)
        return any(
            each.BrowseName.Name == name and each.ReferenceTypeId == _HAS_PROPERTY for each in candidates
        )

    def _candidates(self, node: NodeData, key: object) -> Sequence[ua.ReferenceDescription]:
        """Among these is every reference to a target with that identifier or name."""
        references: list[ua.ReferenceDescription] = node.references
        if len(references) <= _FEW:
            return references
        index = self._indexes[node]
        for each in references[index.size :]:
            index.references[each.NodeId.Identifier].append(each)
            index.references[each.BrowseName.Name].append(each)
        index.size = len(references)
        return index.references.get(key, ())


def _shared(value: ua.DataValue) -> AttributeValue:
    attribute = AttributeValue(value)
    attribute.value_setter = _set_own
    return attribute


def _set_own(node: NodeData, which: ua.AttributeIds, value: ua.DataValue) -> None:
    node.attributes[which] = AttributeValue(value)


def _reference(
    kind: ua.NodeId, is_forward: bool, target_id: ua.NodeId, target: NodeData, node_class: int = _UNSPECIFIED
) -> ua.ReferenceDescription:
    attributes, type_id = target.attributes, _NO_TYPE
    node_class = node_class or attributes[_NODE_CLASS].value.Value.Value
    if node_class in _INSTANCES:
        for each in target.references:
            if each.IsForward and each.ReferenceTypeId == _HAS_TYPE:
                type_id = each.NodeId
                break
    name, shown = attributes[_BROWSE_NAME].value.Value.Value, attributes[_DISPLAY_NAME].value.Value.Value
    return ua.ReferenceDescription(kind, is_forward, target_id, name, shown, node_class, type_id)
