"""The parts of which the reports of a trial and of a visit are made. Each function gives finished Markup."""
