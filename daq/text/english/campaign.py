"""Opening a campaign: its folder, its setup and its clock."""

ENGLISH = {
    "campaign.clock-assumed-corrected": (
        "the computer's clock was behind, and is taken to have been set right while the runner was stopped. If it "
        "is still behind, that much ageing is not counted"
    ),
    "campaign.clock-not-believed": (
        "the computer's clock could not be believed at a start, so the time since the last record is left out"
    ),
    "campaign.driver-cannot-cycle": 'the driver "{driver}" holds a constant temperature only; use {able}',
    "campaign.file-exists": "{file}: exists already. Give each campaign a folder of its own.",
    "campaign.cannot-make-folder": "{folder}: cannot be made a folder ({cause}). Choose another.",
    "campaign.folder-not-writable": "{folder}: cannot be written to ({cause}).",
    "campaign.plan-saved-as-txt": "{plan}.txt: was saved with .txt at the end of its name. Rename it to plan.toml.",
    "campaign.no-plan": (
        "{folder}: holds no plan.toml. Name a campaign's folder, or make one with `sealbench init DIR --plan PLAN`."
    ),
    "campaign.runner-at-work": "{place}: has a runner at work already. Use that one, or stop it first.",
    "campaign.simulator-at-work": "{place}: has a simulator at work already. Use that one, or stop it first.",
    "campaign.line-settings-differ": (
        "bench.toml: {address} is shared by drivers that want {one} and {other}. Set the instruments alike, and "
        "give baud, data_bits, parity and stop_bits for each."
    ),
    "campaign.bad-tcp-address": "bench.toml: tcp: {cause}",
    "campaign.database-line-added": "{bench}: names a database, but this campaign is in {file}. Remove the line.",
    "campaign.database-line-removed": '{bench}: this campaign is on a server. Put back the line database = "{url}".',
    "campaign.server-empty": "{url}: holds no campaign, though {note} says one began. Check the URL.",
    "campaign.unsafe-place": (
        "{folder} seems to be on a network share or in a synced folder, where a database can be damaged. Move the "
        "campaign to a local disk, and send its backups there with [backup] folder."
    ),
    "campaign.lost-with-backups": (
        "{file}: is missing or empty, but {backups} holds backups. Run `sealbench restore`; or, for a new campaign, "
        "give it a backup folder of its own."
    ),
    "campaign.lost-with-sign": (
        "{file}: is missing or empty, but {sign} shows that a campaign began here. Put the database back, or run "
        "`sealbench restore --from FILE`; or, for a new campaign, delete {sign_name}."
    ),
    "campaign.stay-recounted": "the stay has been counted again from its log",
    "campaign.old-readings-left-out": (
        "an earlier release counted readings that cannot be true, and they are now left out: {why}"
    ),
    "campaign.manual-correction-undone": "{repair}. What was taken off by hand is undone",
    "campaign.old-long-gap": (
        "its log has a gap of {days} days. If the computer's clock was wrong, set it right and run `sealbench amend "
        "clock`"
    ),
    "campaign.not-started": "{folder}: this campaign has not started. Start `sealbench run` first.",
    "campaign.plan-unreadable": "{error} The campaign goes on with the plan stored in its database.",
    "campaign.plan-edit-ignored": (
        "{plan} was edited after the campaign began. The edit is NOT in force; `sealbench amend` changes a running "
        "plan.\n{changes:lines}"
    ),
    "campaign.server-has-another": (
        '{url}: holds the campaign "{name}", whose plan is not {plan}. To join it, copy its plan.toml here. Give a '
        "new campaign a database of its own."
    ),
    "campaign.is-real": (
        "{bench}: is a simulated bench, but the campaign in this folder is real and stays so. Put its own bench "
        "back, or start a campaign in a new folder."
    ),
    "campaign.is-simulated": (
        "{bench}: is a real bench, but the campaign in this folder is simulated and stays so. Put its own bench "
        "back, or start a campaign in a new folder."
    ),
    "campaign.stored-bench": "the bench in {place}",
    "campaign.stored-plan": "the plan in {place}",
    "campaign.ageing-corrected": "the ageing time that called for it has been corrected",
    "campaign.simulator-not-running": (
        "The simulator is not running. Start `sealbench simulate` on this campaign's folder."
    ),
}
