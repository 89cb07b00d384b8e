"""Stage one: a file is cut into candidate answers, so that each can be read alone."""
