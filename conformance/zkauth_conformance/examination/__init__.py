"""What `zkauth verify` and `zkauth inspect` do with a user's files, whatever their proof system."""
