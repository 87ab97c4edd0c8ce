"""How the simulator observes zenith distances, for time and for latitude."""

from starpair.simulation.drill import Drill, Finds, Level, Task

TIME = Drill(
    Task.HORIZONTAL_THREADS,
    Level.INDEX,
    Finds.TIME,
    circles=("vertical",),
    several_threads=True,
    usual_count=4,
)
LATITUDE = Drill(
    Task.HORIZONTAL_THREADS, Level.INDEX, Finds.LATITUDE, circles=("vertical",), usual_count=3
)
