"""What the drivers say reaches the caller as a code with parameters."""

import copy
import json
import pickle
from itertools import combinations

import pytest

from drivers.catalog import catalog
from drivers.chambers.espec import Espec
from drivers.controller import plausible_c
from drivers.cycling import compile_cycle
from drivers.errors import InstrumentError, NoReply, Refused, SensorFault
from drivers.messages import Message, detail_of, joined
from drivers.roles import ChamberState, unconfirmed
from tests.drivers.chambers.rigs import Rig, drive
from tests.drivers.wires import transcript


def test_an_error_carries_its_message_and_reads_as_english():
    with pytest.raises(Refused) as caught:
        Rig("f4").driver.hold(500)
    error = caught.value
    assert error.message is error.args[0]
    assert error.message == Message("drivers.chamber.beyond-range", setpoint_c=500, min_c=-60, max_c=160)
    assert str(error) == "500 °C is beyond this chamber's range, -60 to 160 °C."


@pytest.mark.parametrize("arguments", [("It sent {0} {x}.",), (), (5, "busy")])
def test_a_third_party_error_in_plain_text_has_a_message_too(arguments):
    error = Refused(*arguments)
    assert error.message == Message("drivers.plain", text=str(Exception(*arguments)))
    assert str(error.message) == str(error)


def test_a_third_party_error_may_set_its_own_message():
    class AcmeError(Refused):
        def __init__(self, message):
            super().__init__(message)
            self.message = message

    assert AcmeError("Overload.").message == Message("drivers.plain", text="Overload.")


def test_added_context_nests_the_message_of_its_cause():
    cause = NoReply(Message("drivers.link.no-reply", address="COM3"))
    error = unconfirmed(23, cause)
    assert error.message.params["cause"] == cause.message
    assert str(error) == f"The controller was sent 23 °C, but that could not be confirmed. {cause}"


STEPS = {"_end_any_profile": "end its profile", "_set_constant": "set standby", "_switch": "switch off"}


@pytest.mark.parametrize("failing", [steps for count in (1, 2, 3) for steps in combinations(STEPS, count)])
def test_a_shut_down_names_each_step_that_failed(failing, monkeypatch):
    driver = Rig("f4").driver
    cause = Message("drivers.link.no-reply", address="COM3")

    def fail(*arguments, **keywords):
        raise NoReply(cause)

    for step in failing:
        monkeypatch.setattr(driver, step, fail)
    with pytest.raises(NoReply) as caught:
        driver.shut_down(23)
    steps = " or ".join(STEPS[step] for step in failing)
    assert str(caught.value) == f"Switch the chamber off by hand: sealbench could not {steps}. {cause}"
    assert caught.value.message.params["cause"] == cause


def test_what_the_instrument_said_stays_a_plain_parameter():
    with transcript([(b"ROM?\r\n", b"NA:PROTECT ON\r\n")]) as link, pytest.raises(InstrumentError) as caught:
        drive(Espec, link).identify()
    advice = Message("drivers.espec.advice-protection")
    assert caught.value.message.params == {"command": "'ROM?'", "reason": "PROTECT ON", "advice": advice}


def test_a_temperature_that_is_no_number_can_be_stored_as_json():
    with pytest.raises(SensorFault) as caught:
        plausible_c(float("nan"))
    assert json.dumps(caught.value.message.params["sign"].params, allow_nan=False) == '{"shown_c": "nan"}'


def test_a_value_error_carries_its_message():
    with pytest.raises(ValueError) as caught:
        compile_cycle(-35, 70, 15, 3600, 14430, tick_s=60)
    assert detail_of(caught.value) == Message("drivers.cycle.period-not-whole", tick_s=60)


def test_several_alarms_make_one_message():
    alarms = [Message("drivers.alarm.numbered", number=number) for number in (1, 2, 4)]
    assert str(joined(alarms)) == "alarm 1, alarm 2, alarm 4"
    assert joined(alarms[:1]) == alarms[0]
    assert joined([]) is None


def test_a_third_party_alarm_in_plain_text_has_a_message_too():
    assert ChamberState(23, 23, True, alarm="door open").alarm_message == Message("drivers.plain", text="door open")
    assert ChamberState(23, 23, True).alarm_message is None


def test_every_built_in_driver_describes_itself_in_messages():
    drivers = [driver for of_a_kind in catalog().values() for driver in of_a_kind.values()]
    assert {type(text) for driver in drivers for text in (driver.models, driver.evidence)} == {Message}


def test_a_message_is_a_value():
    message = Message("drivers.sensor.fault", sign=Message("drivers.sensor.input-error", number=3))
    assert {message, copy.deepcopy(message), pickle.loads(pickle.dumps(message))} == {message}
