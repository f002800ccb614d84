"""Refusals that only `import sealbench` gives."""

ENGLISH = {
    "python.no-campaign": "{folder}: holds no campaign. Name the folder that has its plan.toml.",
    "python.not-started": "{folder}: this campaign has not started. Start `sealbench run` first.",
}
