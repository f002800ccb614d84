"""Commands for when something has gone wrong."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from config.errors import InputError
from daq.cli.common import CampaignDir, Operator, Reason, operator_name


class Request(StrEnum):
    """What `sealbench chamber` can be asked to do."""

    STOP = "stop"
    RELEASE = "release"
    RETIRE = "retire"
    ACCEPT = "accept"
    PAUSE = "pause"
    RESUME = "resume"


def alarms(
    directory: CampaignDir = Path(),
    ack: Annotated[bool, typer.Option("--ack", help="Acknowledge every alarm that is on.")] = False,
    test: Annotated[bool, typer.Option("--test", help="Send a message to each of the bench's channels.")] = False,
    operator: Operator = None,
) -> None:
    """Show or acknowledge alarms, or test that they reach someone."""
    from daq.faces.terminal.output import terminal
    from daq.faces.terminal.status import alarm_view
    from daq.services.alarms.acknowledge import acknowledge
    from daq.services.alarms.uncertain_ageing import alarms_on
    from daq.services.campaign.opening import started_campaign
    from daq.simulated.connection import campaign_folder
    from daq.store.presence import runner_is_alive
    from daq.text.formats import titled

    if test:
        _test_channels(directory)
        return
    with started_campaign(campaign_folder(directory)) as campaign:
        if ack:
            acknowledge(campaign, operator_name(operator))
        timeline = campaign.timeline()
        alarms = alarms_on(timeline).values()
        name = timeline.plan.name
        heading = f"{name}: {len(alarms)} alarm(s) on." if alarms else f"{name}: no alarm(s) on."
        print(titled(heading, campaign.simulated))
        for alarm in alarms:
            terminal().print(alarm_view(alarm))
        if not (timeline.finished_at or runner_is_alive(campaign.store)):
            print("The runner is stopped, so nothing is being watched. Start `sealbench run`.")


def chamber(
    request: Annotated[Request, typer.Argument(metavar="stop|release|retire|accept|pause|resume")],
    name: Annotated[str, typer.Argument(metavar="CHAMBER")],
    why: Reason,
    directory: CampaignDir = Path(),
    operator: Operator = None,
) -> None:
    """Stop a chamber, release it, give it up, vouch for its identity, or pause its cycles."""
    from daq.rules.descriptions import describe_record
    from daq.services.campaign.opening import started_campaign
    from daq.services.chambers.requests import ask_of_chamber
    from daq.simulated.connection import campaign_folder
    from daq.store.kinds import EventType
    from daq.store.presence import runner_is_alive
    from daq.text.formats import titled

    if request is Request.STOP:
        _stop(directory, name, operator_name(operator), why)
        return
    event_type = {
        Request.ACCEPT: EventType.IDENTITY_ACCEPTED,
        Request.RELEASE: EventType.RELEASED,
        Request.RETIRE: EventType.STANDBY,
        Request.PAUSE: EventType.PAUSE_ASKED,
        Request.RESUME: EventType.RESUME_ASKED,
    }[request]
    with started_campaign(campaign_folder(directory)) as campaign:
        event = ask_of_chamber(campaign, name, event_type, operator_name(operator), why)
        acts = "The runner acts on it." if runner_is_alive(campaign.store) else "NOTHING HAPPENS until the runner runs."
        print(titled(f"On record: {describe_record(event)}. {acts}", campaign.simulated))


def restore(
    directory: CampaignDir = Path(),
    source: Annotated[
        Path | None, typer.Option("--from", metavar="FILE", help="A backup.", show_default="the latest")
    ] = None,
) -> None:
    """Put a backup in place of a lost or damaged database."""
    from daq.services.corrections.restoring import restore_backup
    from daq.simulated.connection import campaign_folder

    folder = campaign_folder(directory)
    with folder.exclusive("runner"):
        print(restore_backup(folder, source))
    print(
        "Look at `sealbench status`, then start `sealbench run`. It stops any chamber that differs from these records."
    )


def _stop(directory: Path, name: str, operator: str, reason: str) -> None:
    from daq.services.chambers.stop_now import stop_now
    from daq.simulated.connection import campaign_folder
    from daq.text.formats import titled

    result = stop_now(campaign_folder(directory), name, operator, reason)
    if result.failure:
        print(titled(f'Chamber "{name}" has NOT confirmed the stop. {result.failure}', result.simulated))
        print("SWITCH IT OFF BY HAND. The stop stands, and a runner goes on sending it.")
    else:
        print(
            titled(f'Chamber "{name}" has confirmed the stop. It stays stopped until it is released.', result.simulated)
        )
    if result.unrecorded:
        print(f"It goes on record as soon as that is possible. {result.unrecorded}")
    if result.failure:
        raise typer.Exit(1)


def _test_channels(directory: Path) -> None:
    from daq.services.alarms.channels import Notification, notify
    from daq.services.alarms.heartbeat import send_heartbeat
    from daq.services.campaign.opening import setup_in_force
    from daq.simulated.connection import campaign_folder
    from daq.text.message import Message

    folder = campaign_folder(directory)
    setup = setup_in_force(folder, may_replan=True)
    settings = setup.bench.notify
    simulated = setup.bench.simulation is not None
    test = Notification(setup.plan.name, simulated, Message("notification.test-title"), Message("notification.test"))
    variables = [*settings.channels, *filter(None, [settings.heartbeat])]
    if not variables:
        raise InputError(f'{folder.bench}: names nobody to tell. Add [notify] with channels = ["SEALBENCH_MAIL"].')
    failed = False
    for variable in variables:
        try:
            if variable in settings.channels:
                notify(variable, test)
            else:
                send_heartbeat(variable)
            print(f"{variable}: sent.")
        except InputError as error:
            print(f"{variable}: FAILED. {error}")
            failed = True
    if failed:
        raise typer.Exit(1)
