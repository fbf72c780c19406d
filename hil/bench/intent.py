"""What the operator is asking of each axis, worked out from their hands and feet alone."""

from controller.maps.axes import Axis, Rolls
from hil.plant.plant import Plant


class Intent:
    """`jogs` holds the HMI buttons under the operator's finger, by axis."""

    def __init__(self, plant: Plant) -> None:
        self._controls = plant.controls
        self.jogs: dict[str, int] = {}
        self._feeding = False

    def control(self, axis: Axis) -> int:
        """The way in which the axis's control is held at the selected station, or 0."""
        held = self._controls
        if isinstance(axis, Rolls):
            if held["pedal_no"] and not held["pedal_nc"]:
                return -1
            return int(
                held["two_hand_left"] and held["two_hand_right"] if "two_hand_left" in held else held["start"]
            )
        radio, hmi = held.get("radio_selected"), held.get("hmi_selected")
        if hmi:
            return 0 if radio else self.jogs.get(axis.name, 0)
        prefix = "radio_" if radio else ""
        plus, minus = axis.ways
        return held.get(prefix + plus.control, False) - held.get(prefix + minus.control, False)

    def allows(self, axis: Axis, control: int) -> int:
        """The way in which the operator wants the axis driven now, or 0."""
        held = self._controls
        stopped = not held["estop_ok"] or not held.get("presence_ok", True)
        guarded = (
            held.get("guard_ok", True)
            and held.get("two_hand_left", True)
            and held.get("two_hand_right", True)
        )
        if isinstance(axis, Rolls):
            at_rest = held["pedal_nc"] and not held["pedal_no"]
            self._feeding = (
                (self._feeding or control > 0) and at_rest and held["stop_ok"] and guarded and not stopped
            )
            return -1 if control < 0 and not stopped else int(self._feeding)
        linked = held.get("radio_link_ok", False)
        if stopped or not guarded or (linked and not held["radio_stop_ok"]):
            return 0
        deadman = linked and held["radio_deadman"] if held.get("radio_selected") else held["deadman"]
        return control if deadman else 0
