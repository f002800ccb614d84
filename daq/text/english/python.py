"""Refusals that only `import sealbench` gives."""

ENGLISH = {
    "python.no-campaign": "{folder}: holds no campaign. Name the folder that has its plan.toml.",
    "python.not-started": "{folder}: this campaign has not started. Start `sealbench run` first.",
    "python.no-such-material": 'There is no material "{name}". Leave it out, or name one of these: {names}',
}
