"""What a program may print beside its answer, and in place of `syntax error`. All is learnt from shown runs."""
