"""The dialogs: strip, colour check, segment and options."""
