@echo off
rem Runs Kinema's command line. KINEMA_OPTS holds more options for the JVM.
setlocal
set "JAVA=java"
if defined JAVA_HOME set "JAVA=%JAVA_HOME%\bin\java"

rem A second collector would keep the JVM from starting, and a debug port may be taken or wait for a client.
set "COLLECTOR=-XX:+UseSerialGC"
for %%V in (JAVA_TOOL_OPTIONS JDK_JAVA_OPTIONS _JAVA_OPTIONS) do (
  set %%V 2>nul | findstr "agentlib:jdwp Xrunjdwp jmxremote.port" >nul && set "%%V="
)
for %%V in (JAVA_TOOL_OPTIONS JDK_JAVA_OPTIONS _JAVA_OPTIONS KINEMA_OPTS) do (
  set %%V 2>nul | findstr /r "XX:+Use[A-Za-z0-9]*GC" >nul && set "COLLECTOR="
)

rem The archive's jars decide the build, so the program itself only accepts the flag.
if "%~1"=="--gpl" if not exist "%~dp0..\lib\ffmpeg-*-gpl.jar" (
  echo kinema: this archive has the LGPL build of FFmpeg; one built with -Pgpl has the other 1>&2
  exit /b 2
)

"%JAVA%" %COLLECTOR% -XX:TieredStopAtLevel=1 --enable-native-access=ALL-UNNAMED -Dkinema.terminal=true %KINEMA_OPTS% -cp "%~dp0..\lib\*" io.kinema.cli.Main %*
exit /b %ERRORLEVEL%
