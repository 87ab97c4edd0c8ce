"""Work at the instrument: the open book, recording a reading, and the next star."""
