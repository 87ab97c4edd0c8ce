"""How the simulator observes Zinger's and Pevtsov's pairs, and the beginner's exercise."""

from starpair.notation.constants import DEGREE
from starpair.simulation.drill import Drill, Finds, Lesson, Level, Task

_LESSON = Lesson(
    subject="one Zinger pair",
    invitation="One Zinger pair, step by step: find a chronometer's error from two stars.",
    clock="sidereal",
    highest_latitude_rad=65 * DEGREE,  # nearer the poles, stars rise too slowly
    reasons={
        "set": "An east and a west star will cross the same threads at one altitude. Their times "
        "give the chronometer's error, which is hidden from you.",
        "turn": "The second star must be taken at the very same altitude, so the telescope is only "
        "swung round.",
        "skip": "The stars come when they come; here you need not wait.",
        "level": "The bubble shows how much the telescope's altitude changes between the stars.",
        "time": "Watch the star, not the dial. Being always a little late is your personal "
        "equation.",
        "next": "Now the star on the other side of the sky.",
        "done": "Every thread gives the correction once, and their scatter shows how good it is.",
    },
)
ZINGER = Drill(
    Task.HORIZONTAL_THREADS, Level.TELESCOPE, Finds.TIME, several_threads=True, lesson=_LESSON
)
PEVTSOV = Drill(Task.HORIZONTAL_THREADS, Level.TELESCOPE, Finds.LATITUDE, several_threads=True)
