"""BlueSky scenarios (`.scn`), as version 1.1.1 of the simulator reads them."""
