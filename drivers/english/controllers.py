"""Each chamber controller's own texts."""

ENGLISH: dict[str, str] = {
    "drivers.watlow.no-room": "The controller has no room for another profile. Delete one on its panel.",
    "drivers.watlow.new-profiles-not-empty": (
        "The controller's new profiles are not empty, so sealbench adds no more. Delete them on its panel, and start "
        "sealbench again."
    ),
    "drivers.watlow.no-empty-profile": (
        "The controller did not make an empty profile. Check that no one is editing on its panel."
    ),
    "drivers.watlow.profile-not-selected": (
        "The controller does not show profile {slot}. Check that no one is editing on its panel."
    ),
    "drivers.watlow-f4.models": "Watlow F4S and F4D, as in TestEquity and Espec chambers",
    "drivers.watlow-f4.evidence": "Watlow's and TestEquity's manuals; profiles from Espec's library",
    "drivers.watlow-f4.not-celsius": "The controller's display is in °F. Switch it to °C on the panel.",
    "drivers.watlow-f4.bad-decimals": "The controller claims {decimals} decimals. Check that it is a Watlow F4.",
    "drivers.watlow-f4.whole-degrees": (
        "The controller shows whole degrees, so it cannot hold {target_c:g} °C. Set one decimal."
    ),
    "drivers.watlow-f4.bad-profile-number": (
        "The controller claims to run profile {slot}. Check that it is a Watlow F4."
    ),
    "drivers.watlow-f4t.models": "Watlow F4T, by Modbus RTU or Modbus TCP",
    "drivers.watlow-f4t.evidence": "Watlow's and TestEquity's manuals; profiles from Espec's library alone",
    "drivers.watlow-f4t.other-model": (
        "The controller calls itself {part}. Check that it is an F4T, set to Modbus data map 1."
    ),
    "drivers.watlow-f4t.unsupported-loop": (
        "This F4T ({part}) has cascade control or no loop, which sealbench cannot drive."
    ),
    "drivers.watlow-f4t.not-celsius": (
        "The controller sends °F. Set its Modbus units to °C; they are apart from the display's."
    ),
    "drivers.watlow-f4t.wrong-word-order": (
        "The controller's numbers make no sense. Set its Modbus word order to low word first."
    ),
    "drivers.watlow-f4t.bad-profile-number": (
        "The controller claims to run profile {slot}. Check that it is set to data map 1."
    ),
    "drivers.watlow-f4t.no-profiles": "This F4T ({part}) was built without profiles. Cycle in another chamber.",
    "drivers.watlow-f4t.bad-profile-list": (
        "The controller's list of profiles makes no sense. Check that it is set to data map 1."
    ),
    "drivers.watlow-f4t-scpi.models": "Watlow F4T, by SCPI on Ethernet; constant setpoint only",
    "drivers.watlow-f4t-scpi.evidence": "Espec's SCPI command sheet and Watlow's manual",
    "drivers.watlow-f4t-scpi.not-celsius": (
        "The controller sends °F. Set its Ethernet units to °C; they are apart from the display's."
    ),
    "drivers.espec.models": "Espec chambers with a P300 or SCP-220 controller",
    "drivers.espec.evidence": "Espec's own library; no manual was found",
    "drivers.espec.advice-protection": "Switch off remote protection on its panel.",
    "drivers.espec.advice-address": "Check `address` in the bench.",
    "drivers.espec.advice-model": 'If it is an SCP-220, set model = "scp-220".',
    "drivers.espec.advice-panel": "Look at its panel.",
    "drivers.espec.refused": "The controller refused {command} ({reason}). {advice}",
    "drivers.espec.beyond-alarm-limits": (
        "{target_c:g} °C is not between the controller's alarm limits, {low_c:g} and {high_c:g} °C. Change them on "
        "its panel if the chamber and its load can take it."
    ),
    "drivers.espec.no-room": "The controller has no room for another program. Delete one on its panel.",
    "drivers.espec.cannot-edit": "An Espec's program is erased and written anew, together with its name.",
    "drivers.simserv.models": "Weiss and Vötsch chambers with SimServ; constant setpoint only",
    "drivers.simserv.evidence": "Three open drivers, which are not independent; no manual was found",
    "drivers.simserv.unknown-command": "unknown command",
    "drivers.simserv.bad-parameters": "bad parameters",
    "drivers.simserv.read-failed": "the value could not be read",
    "drivers.simserv.other-error": "error {number}",
    "drivers.simserv.refused": "The chamber refused command {command}: {reason}. Check that remote control is allowed.",
    "drivers.eurotherm.models": "Eurotherm 2400 and 3200 series; constant setpoint only",
    "drivers.eurotherm.evidence": "Eurotherm's handbook for the 2400; two open drivers for the 3200",
    "drivers.eurotherm.not-celsius": "The controller works in °F or another unit. Set it to °C in its configuration.",
    "drivers.yudian.models": "Yudian AI-516, AI-518 and their P versions, by AIBUS; constant setpoint only",
    "drivers.yudian.evidence": "Excerpts of Yudian's AIBUS description, and two open drivers",
    "drivers.yudian.garbled": (
        "{address} sent a garbled reply ({frame}). Check the baud rate, and that the controller is set to AIBUS."
    ),
    "drivers.yudian.no-such-parameter": (
        "The controller has no parameter {parameter:#04x}. Check that it is an AI-516 or AI-518."
    ),
    "drivers.yudian.unknown-model": (
        "The controller's model code is {model}. sealbench knows the AI-516 and AI-518 only."
    ),
    "drivers.yudian.too-few-decimals": (
        "With its present decimals the controller cannot hold {setpoint_c:g} °C. Set dPt to 0.0."
    ),
    "drivers.yudian.would-start-program": (
        "Switching the controller on would start its stored program. Set Pno to 0 on its panel."
    ),
    "drivers.yudian.bad-decimals": (
        "The controller claims {decimals} decimals. Check that it is a Yudian AI-516 or AI-518."
    ),
    "drivers.manual-chamber.models": "Any oven that the operator sets and reads",
    "drivers.manual-chamber.evidence": "No protocol",
    "drivers.manual-chamber.read-by-hand": "This chamber has no cable. Read its display and type the temperature.",
    "drivers.manual-chamber.set-by-hand": "This chamber has no cable. Set it to {setpoint_c:g} °C by hand.",
    "drivers.espec.advice-no-humidity": "This chamber has no humidity control; give the group one that has",
    "drivers.espec.beyond-humidity-limits": (
        "{percent:g} % is outside the controller's alarm limits, {low:g} to {high:g} %. Widen them on its panel."
    ),
}
