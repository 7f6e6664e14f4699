"""Other people's text, made safe to show."""


def printable(text: object) -> str:
    """Return `text` as one line, with a space in place of each control character."""
    return "".join(character if character.isprintable() else " " for character in str(text))
