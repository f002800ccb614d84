"""Sending a notification. Addresses hold passwords, so they stay in the environment and out of every text and log."""

import logging
import os
from dataclasses import dataclass

from config.errors import InputError
from daq.text.formats import titled
from daq.text.message import Message


@dataclass(frozen=True)
class Notification:
    """Something to send to each channel. It is put into words only as it is sent."""

    campaign_name: str
    simulated: bool
    title: Message
    body: Message
    urgent: bool = False


def address_in(variable: str) -> str:
    """Reads an address from this environment variable. Raises InputError if there is none."""
    address = os.environ.get(variable, "").strip().strip("\"'")  # cmd.exe keeps the quotes in a variable
    if not address:
        raise InputError(Message("channel.not-set", variable=variable))
    return address


def notify(variable: str, notification: Notification) -> None:
    """Sends it to the address in this environment variable. Raises InputError if it does not get through."""
    import apprise

    # Their own logs show addresses.
    for library in ("apprise", "urllib3", "requests"):
        logging.getLogger(library).setLevel(logging.CRITICAL + 1)
    address = address_in(variable)
    subject = Message("notification.subject", campaign=notification.campaign_name, title=notification.title)
    title = titled(str(subject), notification.simulated)
    body = str(notification.body)
    sender = apprise.Apprise(asset=apprise.AppriseAsset(app_id="sealbench"))
    kind = apprise.NotifyType.FAILURE if notification.urgent else apprise.NotifyType.INFO
    sent = False
    try:
        understood = sender.add(address)
        if understood:
            sent = bool(sender.notify(body, title, kind, apprise.NotifyFormat.TEXT))
    except Exception:  # its text may quote the address
        understood = True
    if not understood:
        raise InputError(Message("channel.no-address", variable=variable))
    if not sent:
        raise InputError(Message("channel.not-delivered", variable=variable)) from None
