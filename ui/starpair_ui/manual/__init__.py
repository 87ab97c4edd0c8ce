"""The manual in the program: the Markdown pages of docs/, read, searched and shown."""
