@echo off
rem Starts Weft from the unpacked archive.
rem   JAVA_HOME  the Java to use, 17 or later; otherwise the one on PATH
rem   JAVA_OPTS  more options for the JVM, such as -Xmx4g
setlocal
set "JAVA=java"
if defined JAVA_HOME set "JAVA=%JAVA_HOME%\bin\java"
"%JAVA%" --add-modules=jdk.incubator.vector -Dsun.misc.unsafe.memory.access=allow -XX:MaxRAMPercentage=50 %JAVA_OPTS% -jar "%~dp0..\lib\weft.jar" %*
exit /b %ERRORLEVEL%
