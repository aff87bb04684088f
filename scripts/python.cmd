@echo off
rem Run Python in the project's own environment. With --dev first, the checking tools are in it too.
setlocal DisableDelayedExpansion
set "nextcheck_check=import sys; sys.exit(sys.version_info < (3, 11))"
set "nextcheck_python=python.exe"
python.exe -c "%nextcheck_check%" >nul 2>&1
if "%errorlevel%"=="0" goto found
set "nextcheck_python=py.exe -3"
py.exe -3 -c "%nextcheck_check%" >nul 2>&1
if "%errorlevel%"=="0" goto found
echo Error: nextcheck needs Python 3.11 or later, and none was found. 1>&2
exit /b 1

:found
%nextcheck_python% "%~dp0environment.py" %*
exit /b %errorlevel%
