"""How the simulator observes an azimuth: star and mark on the vertical thread."""

from starpair.simulation.drill import Drill, Level, Task

DRILL = Drill(Task.VERTICAL_THREAD, Level.STRIDING, circles=("horizontal",))
BY_ALTITUDE = Drill(Task.VERTICAL_THREAD, Level.STRIDING, circles=("horizontal", "vertical"))
