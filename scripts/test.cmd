@echo off
rem Run the tests. Arguments go to pytest.
setlocal
pushd "%~dp0.."
if not exist scripts\test.cmd exit /b 1
set "PYTHONDONTWRITEBYTECODE="
call scripts\python.cmd --dev -m pytest -n auto --dist worksteal %*
set "status=%errorlevel%"
popd
exit /b %status%
