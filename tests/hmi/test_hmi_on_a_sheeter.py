import pytest

from controller.hmi.client import HmiError


async def test_a_sheeter_is_not_jogged_and_answers_in_its_language(sheeter_site):
    async with sheeter_site.operator() as hmi:
        assert (await hmi.read("Axes.rolls.CanJog")).value is False
        assert "no se puede mover" in (await hmi.jog("rolls", 1)).reason
        assert "acaba de arrancar" in (await hmi.reset()).reason
    sheeter_site.bench.expect(sheeter_site.bench.nothing_is_driven, lasting="100 ms")


async def test_signals_are_not_good_while_the_scan_is_frozen(sheeter_site, until):
    seen, controller = {}, sheeter_site.bench.controller
    async with sheeter_site.operator() as hmi:
        await hmi.watch(["Signals.estop_ok", "Scan.Running"], seen.__setitem__)
        await until(lambda: len(seen) == 2 and seen["Signals.estop_ok"].is_good)
        controller.freeze()
        try:
            await until(lambda: not seen["Scan.Running"].value)
            assert (await hmi.read("Signals.estop_ok")).status == "UncertainNoCommunicationLastUsableValue"
            assert not (await hmi.stop()).accepted
        finally:
            controller.thaw()
        await until(lambda: seen["Signals.estop_ok"].is_good and controller.shows_alarm("C9.6"))


async def test_signals_are_not_good_while_their_station_is_silent(sheeter_site, until):
    seen = {}
    async with sheeter_site.connect() as hmi:
        await hmi.watch(["Signals.estop_ok"], seen.__setitem__)
        with sheeter_site.bench.faults.refuse("station"):
            await until(lambda: sheeter_site.bench.controller.shows_alarm("G5.1"))
            await until(lambda: not seen["Signals.estop_ok"].is_good)
            assert (await hmi.read("Machine.State")).is_good
        await until(lambda: seen["Signals.estop_ok"].is_good)


async def test_a_damaged_account_file_lets_nobody_in_and_is_kept(sheeter_site):
    path = sheeter_site.state_dir / "hmi" / "accounts.json"
    path.write_text("{")
    with pytest.raises(HmiError, match="password"):
        async with sheeter_site.operator():
            pass
    assert path.read_text() == "{"
