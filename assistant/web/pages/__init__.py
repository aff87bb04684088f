"""Each page is a function from a `Visit` to a response. It runs in a thread of its own."""
