"""What staff do by hand to one student's grade."""
