"""What a report says, as plain data from which both its page and its PDF are made."""
