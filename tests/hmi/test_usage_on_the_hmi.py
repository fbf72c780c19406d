"""The service record and the sign-off, over OPC UA."""

from controller.hmi.accounts import Role
from controller.records import journal, store
from controller.records.database import transaction
from hil.bench.hmi_connection import enrol


async def test_a_task_warns_stops_nothing_and_is_signed_off_by_a_maintainer_only(crane, until, status_of):
    bench, login = crane.bench, enrol(crane.state_dir, "mara", Role.MAINTAINER)
    with transaction(crane.state_dir, writes=True) as database:
        store.count(database, {"running/hoist": 201 * 3600.0, "full_load/hoist": 50 * 3600.0}, 0.0)
    bench.expect(lambda: bench.controller.shows_alarm("R3.1", "hoist_brake"), within="10 s")
    crane.make_ready("pendant")
    with bench.operator.driving("hoist", "down"):
        bench.expect(lambda: bench.hoist.driven, within="1 s")

    async with crane.operator() as operator, crane.connect(login) as maintainer:

        async def reads(name, wanted):
            return wanted(await maintainer.node(name).read_value())

        await until(lambda: reads("Usage.Axes.hoist.Starts", lambda starts: starts >= 1))
        assert await reads("Usage.Axes.hoist.RemainingHours", lambda hours: 749.9 < hours <= 750)
        assert await reads("Maintenance.hoist_brake.DueBy", lambda text: text == "hours")
        assert await status_of(operator.command("SignOff", "hoist_brake", "")) == "BadUserAccessDenied"
        assert await status_of(maintainer.command("SignOff", "nothing", "")) == "BadInvalidArgument"
        assert (await maintainer.command("SignOff", "hoist_brake", "Gap 0.4 mm")).accepted
        await until(lambda: reads("Maintenance.hoist_brake.Due", lambda due: not due))
        assert await reads("Maintenance.hoist_brake.SignedOff", lambda text: text.endswith(" mara"))
    await until(lambda: not bench.controller.shows_alarm("R3.1", "hoist_brake"))

    def journalled():
        with transaction(crane.state_dir) as database:
            entries = journal.read(database, ["maintenance", "command"], 0, None)
        return {("maintenance", "mara"), ("command", "mara"), ("command", "bench")} <= {
            (e.kind, e.user) for e in entries
        }

    await until(journalled)
