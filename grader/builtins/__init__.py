"""The built-in functions of the notation. Each is one `Builtin` in its family's module; `registry` collects them."""
