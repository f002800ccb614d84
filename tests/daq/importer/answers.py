"""Following the advice in a question about dates or a climate."""

import shlex


def hints_from(options):
    hints = {"roles": {}}
    words = shlex.split(options)
    for option, value in zip(words[::2], words[1::2], strict=True):
        if option == "--column":
            role, _, header = value.partition("=")
            hints["roles"][header] = role
        elif option == "--missing":
            hints["missing"] = (value,)
        else:
            hints[{"--dates": "date_order", "--start": "start"}[option]] = value
    return hints
