"""What a table's rows are: their classes, ratings and identifiers, and the terms of bonds and derivatives."""
