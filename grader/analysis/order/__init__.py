"""What must run before what: the one model that the properties, the methods and the transformations all follow."""
