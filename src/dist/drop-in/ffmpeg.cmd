@echo off
rem Stands in for the ffmpeg program.
"%~dp0..\bin\kinema.cmd" --as-ffmpeg %*
