"""What holds in every sequence, and the cases that narrow it down."""
