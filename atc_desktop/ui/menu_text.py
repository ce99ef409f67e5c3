"""Text that a menu or a button shows as it is."""


def escape_menu_text(text: str) -> str:
    """For a button or a menu, where an ampersand would mark a shortcut and a tab would start one."""
    return " ".join(text.split()).replace("&", "&&")
