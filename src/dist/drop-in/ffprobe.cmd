@echo off
rem Stands in for the ffprobe program.
"%~dp0..\bin\kinema.cmd" --as-ffprobe %*
