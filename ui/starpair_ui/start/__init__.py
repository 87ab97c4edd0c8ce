"""The parts of the first screen: the question, its answer, and the books to open."""
