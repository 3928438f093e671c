@echo off
rem Runs Kinema's command line. KINEMA_OPTS holds more options for the JVM.
setlocal
set "JAVA=java"
if defined JAVA_HOME set "JAVA=%JAVA_HOME%\bin\java"
"%JAVA%" -XX:+UseSerialGC -XX:TieredStopAtLevel=1 --enable-native-access=ALL-UNNAMED -Dkinema.terminal=true %KINEMA_OPTS% -cp "%~dp0..\lib\*" io.kinema.cli.Main %*
exit /b %ERRORLEVEL%
