"""Words that every area uses."""

ENGLISH = {
    "verbatim": "{text}",
    "list.and": "{others} and {last}",
    "list.or": "{others} or {last}",
}
