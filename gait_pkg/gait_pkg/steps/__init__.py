"""From events to steps and passes, and which of them count."""
