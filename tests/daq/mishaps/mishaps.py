"""What can go wrong in a campaign. Each takes the world, its technician and an `rng`, and begins at once."""

from contextlib import suppress
from functools import partial

from config.errors import InputError
from daq.rules import procedure
from daq.rules.ageing import age_now
from daq.services.chambers.stop_now import stop_now
from daq.services.corrections.amend import amend
from daq.services.corrections.history import history
from daq.services.corrections.restoring import restore_backup
from daq.services.corrections.undo import undo
from daq.store.backup import back_up
from daq.store.records import Amendment
from tests.daq.mishaps.technician import NAME
from tests.daq.mishaps.world import HOUR, MINUTE


def _a_while(rng):
    return rng.choice([2, 5, 12, 25, 50, 110, 240]) * MINUTE


def _sound_chamber(world, rng):
    return rng.choice([name for name, faults in world.faults.items() if not faults] or [None])


def _chamber_fault(kind, values, world, technician, rng):
    if chamber := _sound_chamber(world, rng):
        value, lasting = rng.choice(values), _a_while(rng)
        world.tell(f"{chamber}: {kind} {value or ''} for {lasting}")
        world.set_fault(chamber, kind, value)
        if kind == "power-cut":
            world.set_fault(chamber, "cable-out")  # which fails at once, where silence takes a timeout
            world.lab.state.chambers[chamber].profile_survives_power_cut = rng.random() < 0.5
        world.later(lasting, partial(world.mend, chamber))


def swapped_cables(world, technician, rng):
    sound = [name for name, faults in world.faults.items() if not faults]
    if len(sound) == 2 and not world.true_cycles:
        lasting = _a_while(rng)
        world.tell(f"the cables are swapped for {lasting}")
        if rng.random() < 0.5:
            runner_killed(world, technician, rng)
        world.set_fault(sound[0], "swap", sound[1])
        world.faults[sound[1]].add("swap")
        world.later(lasting, lambda: [world.mend(name) for name in sound])


def setpoint_changed(world, technician, rng):
    chamber = rng.choice(list(world.faults))
    oven = world.lab.state.chambers[chamber]
    # The runner logs every ten minutes here, and reads no more often; on a real clock it reads each minute.
    if oven.setpoint_c > 40:
        world.tell(f"{chamber} is turned down on its panel")
        oven.setpoint_c = 40


def runner_killed(world, technician, rng):
    down_for = rng.choice([0.2, 3, 8, 20, 100, 400]) * MINUTE
    world.tell(f"the runner is down for {down_for}")
    if rng.random() < 0.5:
        world.on_killed = lambda: world.later(down_for, world.start_runner)
        world.commits_until_killed = rng.randrange(12)
    else:
        world.kill_runner()
        world.later(down_for, world.start_runner)


def blackout(world, technician, rng):
    """It takes the PC and every chamber."""
    lasting = _a_while(rng)
    world.tell(f"blackout for {lasting}")
    world.kill_runner()
    technician.away_until = max(technician.away_until, world.now + lasting + MINUTE)
    for name, faults in world.faults.items():
        if not faults:
            world.set_fault(name, "power-cut")
            world.lab.state.chambers[name].profile_survives_power_cut = rng.random() < 0.5
            world.set_fault(name, "cable-out")
            world.later(lasting, partial(world.mend, name))
    world.later(lasting + rng.choice([1, 120]) * MINUTE, world.start_runner)


def clock_set(world, technician, rng):
    if world.clock.error:
        return
    way, by = rng.choice(["ahead", "behind"]), rng.choice(["1 min", "15 min", "8 h", "3 d", "1 year"])
    over_a_restart, lasting = rng.random() < 0.5, _a_while(rng)
    world.tell(f"the clock is {by} {way} for {lasting}{', from a restart' * over_a_restart}")
    world.simulation.set_fault("clock", way, by)
    if over_a_restart and not world.disk_is_full:
        world.kill_runner()
        world.start_runner()
        technician.open_console()
    if rng.random() < 0.9:
        world.later(lasting, lambda: world.simulation.set_fault("clock", "none"))


def full_disk(world, technician, rng):
    def make_room():
        world.disk_is_full = False
        world.start_runner()

    lasting = _a_while(rng)
    world.tell(f"the disk is full for {lasting}")
    world.disk_is_full = True
    world.later(lasting, make_room)


def old_backup_restored(world, technician, rng):
    def restore():
        if technician.owes or world.disk_is_full:
            return
        world.tell("the backup is restored")
        world.kill_runner()
        technician.close()
        restore_backup(world.folder, backup)
        world.start_runner()
        technician.open_console()

    if not technician.owes:
        backup = back_up(world.folder.database, world.folder.path / f"copies-{len(world.story)}", keep=2)
        world.tell("a backup is made")
        world.later(_a_while(rng), restore)


def operator_stops_a_chamber(world, technician, rng):
    chamber = rng.choice(list(world.faults))
    with suppress(InputError):
        result = stop_now(world.folder, chamber, NAME, "it smells")
        world.tell(f"{chamber} is stopped by hand: {result.failure or 'confirmed'}")
        world.run_jobs(all_of_them=True)


def operator_away(world, technician, rng):
    lasting = rng.choice([1, 3, 14]) * HOUR
    world.tell(f"the technician is away for {lasting}")
    technician.away_until = max(technician.away_until, world.now + lasting)


def _mistake(kind, world, technician, rng):
    technician.mistakes.append(kind)


def amendment(world, technician, rng):
    name = rng.choice(world.plan.groups).name

    def draft(amender):
        timeline, group = amender.timeline, amender.timeline.plan.group(name)
        aged = age_now(timeline, group, amender.now)
        if kind == "add":
            amender.add_inspection(name, rng.choice([None, group.inspections[-1] + 4 * HOUR]))
        elif kind == "skip":
            amender.skip_inspection(name, rng.choice(group.inspections))
        elif kind == "end" and aged > 10 * HOUR:
            amender.end_group(name)
        elif kind == "move":
            amender.move_group(name, rng.choice(list(world.faults)))
        elif kind == "withdraw":
            amender.withdraw_specimen(f"{name}-1", exclude=rng.random() < 0.5)
        elif kind == "wrong ageing" and procedure.next_step(timeline, group):
            amender.correct_ageing(name, rng.choice([-4, 4, 40]) * HOUR, None)
        made.extend(amender.made)

    def take_it_back(amender):
        entries = history(amender.campaign.store, amender.timeline, amender.measurements)
        undo(amender, next(e for e in entries if isinstance(e.first, Amendment) and e.first.id == made[0].id))

    # A move or an end would change what the step that is still owed is.
    kind, made = rng.choice(["add", "skip", "end", "move", "withdraw", "wrong ageing"]), []
    if technician.owes or not world.plan.group(name).inspections:
        return
    if world.as_a_command(lambda campaign: amend(campaign, NAME, "a reason", draft)) and made:
        world.tell(f"amendment: {kind} {name}")
        if kind == "wrong ageing" or rng.random() < 0.4:
            undone = world.as_a_command(lambda campaign: amend(campaign, NAME, "a mistake", take_it_back))
            world.tell(f"which is {'undone' if undone else 'not undone'}")


def never_repaired(world, technician, rng):
    """The campaign cannot finish, and an alarm must say why."""
    kind = rng.choice(["hunting", "cable-out", "sensor-open", "sensor-frozen", "nobody comes"])
    chamber = _sound_chamber(world, rng)
    if kind == "nobody comes":
        technician.away_until = world.now + 1000 * HOUR
    elif chamber:
        world.set_fault(chamber, kind, "3" if kind == "hunting" else None)
    world.tell(f"for good: {kind} {chamber}")


MISHAPS = [
    partial(_chamber_fault, "sensor-shows", ["900", "250", "85", "64", "38", "23", "19", "5", "2000", "-250"]),
    partial(_chamber_fault, "sensor-frozen", [None, "25", "110"]),
    partial(_chamber_fault, "sensor-open", [None]),
    partial(_chamber_fault, "hunting", ["2", "4"]),
    partial(_chamber_fault, "power-cut", [None]),
    partial(_chamber_fault, "cable-out", [None]),
    swapped_cables,
    setpoint_changed,
    runner_killed,
    runner_killed,
    blackout,
    clock_set,
    clock_set,
    full_disk,
    old_backup_restored,
    operator_stops_a_chamber,
    operator_away,
    *(
        partial(_mistake, kind)
        for kind in ("early y", "early y", "late y", "late y", "slip", "wrong ring", "lost ring")
    ),
    amendment,
    amendment,
    amendment,
]
