"""A simulated laboratory, made through the same services that the screens call. Everyone in it is fictional."""
