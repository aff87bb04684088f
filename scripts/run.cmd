@echo off
rem Run nextcheck from this clone. With no arguments, open the terminal UI.
rem There is no "call", which would expand the percent signs in a note a second time.
"%~dp0python.cmd" -P -m assistant %*
