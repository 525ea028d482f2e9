"""Every command on a case. Each checks its rules, makes its change, and records an event."""
