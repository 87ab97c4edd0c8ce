"""The working chart of a book's soundings (Handbuch 1906, §§ 92-95), before any drawing."""
