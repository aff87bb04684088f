"""The front end for a browser: plain links and forms, made for a phone first."""
