"""An exercise: its folder, its settings, the library, and the suite that is made from it."""
