"""What each table of the files holds, and what its rows and columns mean."""
