"""Other people's text, made safe to show."""


def printable(text: object) -> str:
    """Return `text` as one line, with a space in place of each control character."""
    return "".join(character if character.isprintable() else " " for character in str(text))


def path_argument(path: object) -> str:
    """Return a path as a word of a command. One that starts with a dash gets `./`, or it would be an option."""
    return f"./{path}" if str(path).startswith("-") else str(path)
