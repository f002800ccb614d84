"""The words that records use. They are stored as text, so a word may be added but never changed."""

from enum import StrEnum

PROGRAM = "sealbench"  # as the operator of what it does by itself


class Action(StrEnum):
    """A step of an inspection."""

    OPEN = "open"  # by the runner
    CONDITION = "condition"
    TAKE_OUT = "take-out"
    UNCLAMP = "unclamp"
    CLAMP = "clamp"
    PUT_IN = "put-in"
    PUT_AWAY = "put-away"
    READ = "read"  # by the runner: a rig's load cells, with the specimens left in place
    LAY_OUT = "lay-out"  # in place of UNCLAMP, for specimens that are in no clamp
    RACK = "rack"  # in place of CLAMP, for specimens that age without one
    TAKE_BATCH = "take-batch"  # the fresh specimens that are due, while the others stay in the chamber
    SET_ASIDE = "set-aside"  # that batch, once it is measured
    TAKE_OVER = "take-over"  # stands for all the steps of a group that began in a spreadsheet


# The steps that play one part in an inspection, whatever the kind of specimen.
TAKES_OUT = (Action.TAKE_OUT, Action.TAKE_BATCH)
BEFORE_MEASURING = (Action.UNCLAMP, Action.LAY_OUT)
BEFORE_PUTTING_IN = (Action.CLAMP, Action.RACK)
AFTER_MEASURING = (*BEFORE_PUTTING_IN, Action.READ, Action.SET_ASIDE, Action.PUT_AWAY)
ENDS_AN_INSPECTION = (Action.PUT_IN, Action.READ, Action.SET_ASIDE, Action.PUT_AWAY, Action.TAKE_OVER)
ENDS_A_STAY = (*TAKES_OUT, Action.READ, Action.PUT_AWAY)
BEGINS_A_STAY = (Action.PUT_IN, Action.TAKE_OVER, Action.READ, Action.TAKE_BATCH)  # the last two also end a stay


class EventType(StrEnum):
    """What an event records, of the campaign or of one chamber."""

    RUNNER_STARTED = "runner-started"
    CLOCK_STEPPED = "clock-stepped"
    CLOCK_CHECKED = "clock-checked"  # its value: how far the campaign's time is ahead of the computer's clock
    FINISHED = "finished"
    # A chamber's phases. The intent is recorded before the chamber is written to.
    SETTING = "setting"
    SET = "set"
    STABLE = "stable"
    UNSTABLE = "unstable"
    STARTING_CYCLES = "starting-cycles"
    CYCLING = "cycling"
    CYCLES_ENDED = "cycles-ended"
    SHUT_DOWN = "shut-down"
    RELEASED = "released"
    STANDBY = "standby"
    # A chamber's other events.
    FAULT = "fault"
    FAULT_CLEARED = "fault-cleared"
    GAP = "gap"
    AGEING_UNCERTAIN = "doubtful"  # an ageing time that rests on a large assumption
    PAUSE_ASKED = "pause-asked"
    RESUME_ASKED = "resume-asked"
    CHECK_ASKED = "check-asked"  # against records that were restored
    REQUEST_MET = "request-met"
    IDENTIFIED = "identified"  # what its controller says it is
    IDENTITY_ACCEPTED = "identity-accepted"  # by an operator: whatever is at the end of its cable is the right one
    STOP_CONFIRMED = "stop-confirmed"
    STOP_UNCONFIRMED = "stop-unconfirmed"
    SENSOR_DOUBTED = "sensor-doubted"  # its samples do not count, from `since` until it is trusted again
    SENSOR_TRUSTED = "sensor-trusted"
    SENSOR_TEST_BEGUN = "sensor-test-begun"  # the setpoint is lowered, to see whether the reading follows
    SENSOR_TEST_ENDED = "sensor-test-ended"
    ROOM_READ = "room-read"  # typed for the reference groups; it has no value if nobody could tell


class AlarmType(StrEnum):
    """What an alarm is about."""

    OUT_OF_TOLERANCE = "out-of-tolerance"
    HUMIDITY = "humidity"
    OVER_TEMPERATURE = "over-temperature"
    STOPPED = "chamber-stopped"
    CONTROLLER = "controller-alarm"
    LOST_LINK = "lost-link"
    SENSOR = "sensor-doubted"
    WRONG_CHAMBER = "wrong-chamber"
    CHAMBER_MISSING = "chamber-missing"
    CLOCK = "clock-doubted"
    AGEING_UNCERTAIN = "ageing-uncertain"
    WAITING = "waiting"
    OVERDUE = "overdue"
    CALIBRATION = "calibration"
    LOW_DISK = "low-disk"
    NOT_STORING = "not-storing"
    NOT_BACKED_UP = "not-backed-up"
    NOT_NOTIFYING = "not-notifying"
    STALLED = "stalled"


class AlarmChange(StrEnum):
    """What happened to an alarm."""

    RAISED = "raised"
    ACKNOWLEDGED = "acknowledged"
    UPDATED = "updated"  # only its text
    CLEARED = "cleared"


class AmendmentType(StrEnum):
    """A kind of change to a running plan, or of correction to its records."""

    ADD = "add-inspection"
    SKIP = "skip-inspection"
    END = "end-group"
    MOVE = "move-group"
    WITHDRAW = "withdraw-specimen"  # no longer measured
    EXCLUDE = "exclude-specimen"  # and its earlier readings no longer count
    CORRECT = "correct-ageing"
    MERGE = "merge-inspection"  # into the late one that overtook it
    UNDO = "undo"
    RETIME = "true-time"  # of a step
    VOID = "void-readings"
    REASSIGN = "reassign-readings"
    CLOCK = "correct-clock"
    ESTIMATE = "change-estimate"
    ADD_GROUP = "add-group"
    TAKE_OVER = "take-over"  # a group's ageing times from before the campaign came into this program
    STORED_SEALS = "stored-seals"  # results of seals that aged in store
    ROOM_LOG = "room-log"  # a logger's temperatures of the reference groups' room


class NoteType(StrEnum):
    """What an operator's note records."""

    NOTE = "note"
    OVERRIDE = "override"  # a suspect reading that the operator kept
    WAIT_SKIPPED = "hurry"  # a wait that was cut short
    ZERO = "zero"
    REFERENCE = "reference"
    ROOM = "room"
    LATE = "late"  # why measuring was far overdue
    OUT_OF_LINE = "out-of-line"  # why a whole group's surprising values were kept
