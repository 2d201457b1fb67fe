"""What an operator does to the data of servers, which may be running: the work of `zkauth admin`."""
