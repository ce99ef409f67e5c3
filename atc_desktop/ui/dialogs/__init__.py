"""Questions put to the user. None blocks the window: each is shown with `open`, and answers by a call."""
