"""What happens to every request, whichever view it is for."""
