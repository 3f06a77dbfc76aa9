"""Starting the server, and what its visitors share."""
