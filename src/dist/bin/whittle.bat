@echo off
rem Starts Whittle from the folder that holds bin, conf and lib.
rem JAVA_HOME chooses the JDK; WHITTLE_OPTS adds JVM flags, such as -Xmx16g.
setlocal
set "WHITTLE_JAVA=java"
if defined JAVA_HOME set "WHITTLE_JAVA=%JAVA_HOME%\bin\java"
"%WHITTLE_JAVA%" "@%~dp0..\conf\jvm.options" -Dwhittle.terminal=true %WHITTLE_OPTS% -cp "%~dp0..\lib\*" org.whittle.cli.Main %*
exit /b %ERRORLEVEL%
