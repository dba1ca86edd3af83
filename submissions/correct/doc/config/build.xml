<?xml version="1.0" encoding="UTF-8"?>
<!-- The course's targets, on Debian's JFlex and CUP. pl1 does not read this file; its benchmark's peers do. -->
<project name="compiler" default="build" basedir="../..">
  <property name="tools" location="/usr/share/java"/>
  <path id="everything">
    <pathelement location="classes"/>
    <filelist dir="${tools}" files="cup.jar jflex.jar"/>
  </path>
  <taskdef name="jflex" classname="jflex.anttask.JFlexTask" classpathref="everything"/>
  <taskdef name="cup" classname="java_cup.anttask.CUPTask" classpathref="everything"/>

  <target name="build">
    <delete dir="classes"/>
    <mkdir dir="classes"/>
    <delete><fileset dir="src/compiler" includes="lexical/Scanner.java syntax/parser.java syntax/sym.java"/></delete>
    <jflex file="doc/specs/scanner.flex" destdir="src"/>
    <cup srcfile="doc/specs/parser.cup" destdir="src" interface="true"/>
    <javac srcdir="src" destdir="classes" classpathref="everything" encoding="ISO-8859-1" fork="true" includeantruntime="false"/>
  </target>

  <!-- ant -f doc/config/build.xml cupTest -Dtest-file=FILE -->
  <target name="cupTest" depends="build">
    <java classname="compiler.test.SyntaxTestCase" classpathref="everything" fork="true"><arg file="${test-file}"/></java>
  </target>

  <target name="flexTest" depends="build">
    <java classname="compiler.test.LexicalTestCase" classpathref="everything" fork="true"><arg file="${test-file}"/></java>
  </target>
</project>
