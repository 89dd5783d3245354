"""From a request to a checked study, and from a study to its runs."""
