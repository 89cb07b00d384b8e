"""Inputs that are built, not drawn, each for something that a statement allows and chance would seldom give."""
