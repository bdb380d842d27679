"""Side relations: their consequences, and whether they can hold together."""
