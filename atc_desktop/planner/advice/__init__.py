"""What a controller is offered for one flight, and the checks of what a controller asks for."""
