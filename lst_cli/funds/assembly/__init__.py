"""The stages that make a `Fund`. `loading` runs them in order, and none changes what it is given."""
