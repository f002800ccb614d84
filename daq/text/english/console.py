"""What the console raises, compares or stores. Its other sentences stand where they are shown."""

ENGLISH = {
    "console.double-press": "That was a double press, and was not taken. Move on to the next point, then press again.",
    "console.name-needed": 'Name what it concerns, like "{command} {example}".',
    "console.no-step": "You have confirmed no step. `sealbench amend time` corrects any.",
    "console.moved-on": "Nothing was recorded: the campaign has moved on meanwhile. Type it again.",
    # Warnings
    "console.alarm": "ALARM: {what}",
    "console.alarm-acknowledged": "Alarm, acknowledged: {what}",
    "console.runner-stopped": "The runner is stopped: nothing is logged or opened. Start `sealbench run`.",
    "console.runner-displaced": "{place}: another runner took over while the server was away.",
    # Reasons that go on record when the operator gives none
    "console.reason-undone": "taken back by the operator",
    "console.reason-again": "the operator chose to measure it again",
    "console.reason-true-time": "it was confirmed after it was done",
}
