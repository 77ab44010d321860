"""A campaign of problems that look like users' own, each judged by the reference."""
