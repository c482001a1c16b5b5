"""What every feature stands on: settings, database, outbox, errors, languages and embedded servers."""
